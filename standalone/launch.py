"""What the standalone application's programs run."""

import multiprocessing
import os
import sys


def restore_library_path() -> None:
    """Restores the user's library path, so that a program we start, such as a PDF viewer, does not load ours."""
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"  # so that our own workers set the path up again
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original


if __name__ == "__main__":
    multiprocessing.freeze_support()  # in a worker process, this runs the worker and never returns
    if sys.platform == "linux":
        restore_library_path()

    from closecall.cli import main

    sys.exit(main())
