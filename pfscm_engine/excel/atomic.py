"""Replaces a file in one step, so that a failed save leaves the old one whole."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import sys
import time
from collections.abc import Iterator
from pathlib import Path

_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_ON_WINDOWS = sys.platform == "win32"
_NO_WINDOWS_NAME = re.compile(r'[<>:"|?*]|^(?:con|prn|aux|nul|com[1-9]|lpt[1-9])(?:\.|$)', re.IGNORECASE)
_RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4)


class SaveError(OSError):
    """Nothing was saved. The message says why, and what to do."""


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Gives a temporary path beside `path`, which takes its place once the block has ended without an error."""
    _refuse_unfit_name(Path(path))
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        _refuse_protected(target)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        _swap(temporary, target)
    except SaveError:
        raise
    except OSError as error:
        raise save_error(target, _advice(error, target)) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def save_error(path: str | os.PathLike[str], advice: str) -> SaveError:
    kept = " The file on disk is unchanged." if os.path.isfile(path) else ""  # noqa: PTH113 (this one never raises)
    return SaveError(f'"{Path(path).name}" was not saved. {advice}{kept}')


def _swap(temporary: Path, target: Path) -> None:
    """On Windows, virus scanners and sync clients hold a new file for a moment."""
    for seconds in _RETRY_SECONDS if _ON_WINDOWS else ():
        with contextlib.suppress(PermissionError):
            temporary.replace(target)
            return
        time.sleep(seconds)
    temporary.replace(target)


def _refuse_unfit_name(path: Path) -> None:
    """With a colon, Windows would hide the workbook in a stream of another file."""
    if _ON_WINDOWS and _NO_WINDOWS_NAME.search(path.name):
        raise save_error(
            path, 'Windows allows none of < > : " | ? * in a name, nor a name such as CON. Choose another.'
        )


def _refuse_protected(target: Path) -> None:
    """Renaming would succeed over these on Linux, but the user does not mean to replace them."""
    if not target.exists():
        return
    if not target.is_file():
        raise save_error(target, "That name belongs to a folder or a device. Choose another name.")
    if not os.access(target, os.W_OK) or not target.stat().st_mode & 0o222:
        raise save_error(target, "It is read-only. Save under another name, or allow writing to it.")


def _advice(error: OSError, target: Path) -> str:
    if error.errno in _FULL:
        return "The disk is full. Free some space, or save to another drive."
    # Past 259 characters, Windows says that the path was not found.
    if error.errno == errno.ENAMETOOLONG or (isinstance(error, FileNotFoundError) and target.parent.is_dir()):
        return "Its path is too long, or a folder guard blocks PFSCM. Choose a shorter name, or another folder."
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return f'The folder "{target.parent}" does not exist. Create it, or choose another.'
    if isinstance(error, PermissionError) or error.errno in (errno.EROFS, errno.EBUSY):
        return (
            "It is open in another program, such as Excel, or its folder is read-only. "
            "Close it there and try again, or save somewhere else."
        )
    return f"The system says: {error.strerror or error}. Try again, or save somewhere else."
