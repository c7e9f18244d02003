"""All beyond the first screen is a feature: a package here whose `install(window)` adds its docks and menu entries.

None imports another, or looks up a dock by name. What one needs of another is typed in `gui.shell.services`.
"""

from importlib import import_module
from pkgutil import iter_modules

from gui.shell.window import Install


def all_features() -> dict[str, Install]:
    names = sorted(package.name for package in iter_modules(__path__))
    return {name: import_module(f"{__name__}.{name}").install for name in names}
