"""Records the workbook that a network came from, and detects changes to it on disk."""

import hashlib
from dataclasses import dataclass
from pathlib import Path

from pfscm_engine.facade.tables import open_shared


@dataclass(frozen=True)
class WorkbookFile:
    path: Path
    digest: str | None
    """The hash of the contents when last read or written. Sync tools make the times unreliable."""
    import_reasons: tuple[str, ...] = ()
    """What the file holds that saving over it would lose."""

    def changed_on_disk(self) -> bool:
        """Returns whether the file has other contents now. One that is gone holds nothing to lose."""
        return digest_of(self.path) not in (None, self.digest)


def digest_of(path: Path) -> str | None:
    """Returns the hash of a file, or None if it is missing. Raises OSError if it cannot be read."""
    try:
        with open_shared(path) as file:
            return hashlib.sha256(file.read()).hexdigest()
    except FileNotFoundError:
        return None


def digest_if_readable(path: Path) -> str | None:
    """Returns None for a file that cannot be read, which then counts as changed once it can be."""
    try:
        return digest_of(path)
    except OSError:
        return None


def same_file(first: Path, second: Path) -> bool:
    """Returns whether two paths name one file, through links or a disk that ignores letter case."""
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()
