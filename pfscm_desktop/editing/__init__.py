"""The open network, its undo steps, and keeping it safe on disk."""
