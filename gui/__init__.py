"""The window: its features, its shell, the first screen's panels, and the controller that they act through."""

import builtins

import PySide6  # noqa: F401

# PySide reads the source of every module imported after it, to offer `from __feature__`, which nothing here uses.
builtins.__import__ = getattr(builtins, "__orig_import__", builtins.__import__)
