"""All beyond the first screen is a feature: a package in `gui` whose `install(window)` adds its docks and menus."""

from pathlib import Path
from pkgutil import iter_modules

_NOT_FEATURES = ("panels", "widgets")


def feature_names() -> list[str]:
    packages = iter_modules([str(Path(__file__).parent)])
    return sorted(package.name for package in packages if package.ispkg and package.name not in _NOT_FEATURES)
