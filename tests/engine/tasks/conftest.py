from functools import partial

import pytest

from tests.engine.tasks.mirror import MirroredMarket


@pytest.fixture(params=[False, True], ids=["as_worded", "turned_round"])
def mirrored(request):
    """Makes a market for a task. The test runs for buyers and for sellers."""
    return partial(MirroredMarket, request.param)
