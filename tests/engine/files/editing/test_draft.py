import json
from dataclasses import replace
from random import Random

import pytest

from engine.files.editing import draft_files as files
from engine.files.editing.checking import check
from engine.files.editing.draft import Draft, recovered
from engine.files.faults import FileError
from engine.files.loading import bundled, load
from engine.simulation.real_day import real_day_scenario
from tests.engine.simulation.test_real_day import invented_rows


def draft_of(scenario):
    draft = Draft()
    draft.start(files.from_scenario(scenario))
    return draft


@pytest.mark.parametrize("each", bundled(), ids=lambda each: each.name)
def test_an_untouched_file_saves_as_the_same_scenario_or_lesson(each, tmp_path):
    version = files.from_file(each.path, lambda share: None)
    path = tmp_path / each.path.name
    version = recovered(json.loads(json.dumps({"name": each.name, "table": version.table, "others": version.others})))
    files.save(path, check(version.table, each.name).scenario, version.others)
    original = load(each.path)
    again = load(path)
    assert again.scenario == original.scenario
    assert (again.lesson and again.lesson.steps) == (original.lesson and original.lesson.steps)


def test_orders_follow_a_symbol_typed_through_blank_and_another_name():
    scenario = real_day_scenario("list", invented_rows(2))
    draft = draft_of(scenario)
    for typed in (None, "S", "S1", "S1X"):
        draft.set(("instrument", 0, "symbol"), typed)
    expected = [replace(each, symbol="S1X") if each.symbol == "S0" else each for each in scenario.script]
    assert check(draft.table, "list").scenario.script == expected
    draft.remove(("instrument", 0))
    assert {row["symbol"] for row in draft.rows("order")} == {"S1"}
    draft.undo()
    draft.undo()
    assert not draft.unsaved


def test_a_real_day_keeps_its_first_message_under_another_rulebook():
    rows = invented_rows(2)
    draft = draft_of(real_day_scenario("list", rows))
    for rules in ("2016", "2024"):
        draft.set(("rules",), rules)
    assert check(draft.table, "list").scenario == real_day_scenario("list", rows, "2024")


def test_any_recovered_data_gives_faults_or_a_scenario():
    draw = Random(1)
    names = ["table", "instrument", "order", "shock", "market", "title", "task", "symbol", "rules", "others", "name"]

    def junk(depth):
        if depth == 0:
            return draw.choice([None, "", "A", 7, 1e300, 10**40, True])
        return draw.choice([junk(0), [junk(depth - 1)], {name: junk(depth - 1) for name in draw.sample(names, 3)}])

    for _ in range(300):
        draft = Draft()
        draft.start(recovered({"table": junk(4), "name": junk(1), "others": junk(2)}))
        draft.set(("rules",), "2019")
        draft.set(("title", "fr"), "x")
        verdict = check(draft.table, "junk")
        assert bool(verdict.faults) != bool(verdict.scenario)


def test_a_script_too_long_for_a_scenario_file_is_refused():
    scenario = load("extension").scenario
    with pytest.raises(FileError, match="30,001 scripted orders"):
        files.from_scenario(replace(scenario, script=list(scenario.script) * 30_001))


def test_what_is_not_toml_is_refused_with_its_line(tmp_path):
    path = tmp_path / "broken.toml"
    path.write_text("seed = 1\nrules = \n")
    with pytest.raises(FileError, match="line 2"):
        files.from_file(path, lambda share: None)
