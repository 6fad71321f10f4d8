"""Plans side by side: their figures, what moved, and whether a difference is real."""
