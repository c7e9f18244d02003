"""The window: a module a panel, one theme, one controller that owns the simulation."""

import builtins

import PySide6  # noqa: F401

# PySide reads the source of every module imported after it, to offer `from __feature__`, which nothing here uses.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
