"""Lays out the engine's `Printout` on paper or as a PDF. It paints plain text, so no name is taken for markup."""
