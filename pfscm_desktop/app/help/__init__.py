"""The Help menu and the viewer of the manual."""
