"""The workbook that a network came from, and whether it is still as we left it."""

import hashlib
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Source:
    path: Path
    digest: str | None
    """Of the contents when last read or written. Sync tools change times without changing contents, and vice versa."""
    import_reasons: tuple[str, ...] = ()
    """What the file holds that saving over it would lose."""

    def changed_on_disk(self) -> bool:
        """A file that is gone holds nothing to lose, so it does not count."""
        return digest_of(self.path) not in (None, self.digest)


def digest_of(path: Path) -> str | None:
    """None for a missing file. One that cannot be read raises OSError."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except FileNotFoundError:
        return None


def same_file(first: Path, second: Path) -> bool:
    """Sees through links, and through letter case where the disk ignores it."""
    try:
        return first.samefile(second)
    except OSError:
        return first.resolve() == second.resolve()
