import shutil

import pytest

from engine.files.saved.settings import user_folder


@pytest.fixture
def crash(tmp_path):
    """Ends a window, and leaves the disk as a kill at this instant would: as it is now, with no lock held."""

    def crash_it(window):
        shelf, copy = user_folder() / "unsaved", tmp_path / "at the crash"
        shutil.copytree(shelf, copy, ignore=shutil.ignore_patterns("*.lock", ".closecall-*"))
        window.close()
        shutil.rmtree(shelf)
        shutil.move(copy, shelf)

    return crash_it
