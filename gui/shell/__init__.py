"""The window: its menus, docks, layouts, stage, header and timeline."""
