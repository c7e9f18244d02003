"""The window: a module a panel, one theme, one controller that owns the simulation."""
