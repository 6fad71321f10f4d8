"""Edits, as pure functions from one network to the next."""
