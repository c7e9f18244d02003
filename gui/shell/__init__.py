"""The window: its menus, docks, layouts, header and timeline."""
