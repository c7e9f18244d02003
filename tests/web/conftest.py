import os
from contextlib import ExitStack

import pytest

from tests.web.browsers import find_browser, launched
from tests.web.room import opened

NO_BROWSER = "The tests of the class's page, in tests/web, need Chromium, Chrome or Edge, and none is installed."


@pytest.fixture(scope="package")
def browser():
    """It ends with this package's tests, since others need the thread's event loop for themselves."""
    if not find_browser():
        (pytest.fail if os.environ.get("CLOSECALL_NEEDS_BROWSER") else pytest.skip)(NO_BROWSER)
    with launched() as running:
        yield running


@pytest.fixture
def host(browser):
    """Hosts a scenario. A test also fails on a script's error, a breach of the policy or a request beyond the host."""
    with ExitStack() as rooms:
        yield lambda source, **options: rooms.enter_context(opened(browser, source, **options))


@pytest.fixture
def room(host):
    """Everybody has the same task: to buy."""
    return host("demo")
