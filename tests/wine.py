"""Wine has limits that Windows has not; docs/install.md lists them."""

import ctypes
import sys

WINE = sys.platform == "win32" and hasattr(ctypes.windll.ntdll, "wine_get_version")
