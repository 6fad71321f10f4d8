"""Widgets that several pages use, and their look."""
