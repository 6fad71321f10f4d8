"""Runs the programs that a build needs."""

import subprocess
from pathlib import Path

from installer import BuildError


def run(what: str, *command: str | Path, environment: dict[str, str] | None = None) -> None:
    """`what` follows "Could not"."""
    if subprocess.run(command, stdin=subprocess.DEVNULL, env=environment).returncode:
        raise BuildError(f"Could not {what}. The reason is above.")
