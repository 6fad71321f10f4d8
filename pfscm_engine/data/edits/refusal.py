"""How an edit says no."""


class EditError(ValueError):
    """The edit was not made. The message says why, and what to do instead."""
