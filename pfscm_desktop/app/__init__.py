"""Start-up, the main window, its menus, the File commands and help."""
