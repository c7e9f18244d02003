import gc

import pytest

from engine.model.packing import full_collections_paused


def test_the_collectors_thresholds_come_back_after_overlapping_pauses_and_a_failure():
    thresholds = gc.get_threshold()
    first = full_collections_paused()
    first.__enter__()
    with full_collections_paused():
        first.__exit__(None, None, None)
    assert gc.get_threshold() == thresholds
    with pytest.raises(KeyError), full_collections_paused():
        raise KeyError
    assert gc.get_threshold() == thresholds
