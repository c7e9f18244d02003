"""What the standalone application's programs run."""

import multiprocessing
import os
import sys


def restore_library_path() -> None:
    """On Linux, a PDF viewer that we start must not be given our libraries. A worker finds them again by itself."""
    os.environ["PYINSTALLER_RESET_ENVIRONMENT"] = "1"
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
        os.environ["LD_LIBRARY_PATH"] = original


if __name__ == "__main__":
    multiprocessing.freeze_support()  # a worker is this same program, and goes no further
    if sys.platform == "linux":
        restore_library_path()

    from closecall.cli import main

    sys.exit(main())
