import json

from engine.files.event_json import event_fields, json_lines
from engine.files.loading import load
from tests.engine.files.order_samples import CLEAN, EVERY_COLUMN, loaded


def test_the_quick_lines_are_the_json_of_the_fields(tmp_path):
    for each in (load("hidden"), loaded(tmp_path, EVERY_COLUMN), loaded(tmp_path, CLEAN)):
        run = each.start_run(rewindable=False)
        run.finish()
        lines = "".join(json_lines(run.events())).splitlines()
        assert lines == [json.dumps(event_fields(event)) for event in run.events()]
