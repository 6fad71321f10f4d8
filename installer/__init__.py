"""Builds the Windows setup and the portable zip, on Linux or Windows."""

from pathlib import Path

HERE = Path(__file__).resolve().parent
PROJECT = HERE.parent


class BuildError(Exception):
    """Says what went wrong and what to do."""
