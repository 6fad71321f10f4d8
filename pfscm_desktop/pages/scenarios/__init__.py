"""The Scenarios page, which edits, compares and sweeps scenarios."""
