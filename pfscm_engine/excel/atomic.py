"""Replaces a file in one step, so that a failed save leaves the old one whole."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from pathlib import Path

from pfscm_engine.excel import windows_files

_FULL = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_NO_WINDOWS_NAME = re.compile(r'[<>:"|?*]|^(?:con|prn|aux|nul|com[1-9]|lpt[1-9])(?:\.|$)', re.IGNORECASE)
_RETRY_SECONDS = (0.05, 0.1, 0.2, 0.4)
_REPLACE_BLOCKED = (1175, 1176, 1177)
"""ReplaceFileW's errors for a file that it could not remove or rename, as when another program holds it."""
_REPLACE_UNAVAILABLE = (1, 5, 50, 87)
"""Its errors on a drive that lacks the call, or on a share where the user may write but not set permissions."""


class SaveError(OSError):
    """A save failed. The message says why, and what to do."""


@contextlib.contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a temporary path next to `path`, which takes its place once the block has ended without an error."""
    _refuse_unfit_name(Path(path))
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".{target.stem[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        _refuse_protected(target)
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        _swap(temporary, target)
    except SaveError:
        raise
    except OSError as error:
        raise save_error(target, _advice(error, target)) from error
    finally:
        with contextlib.suppress(OSError):
            temporary.unlink()


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    with replacing(path) as temporary:
        temporary.write_bytes(content)


def save_error(path: str | os.PathLike[str], advice: str) -> SaveError:
    kept = " The file on disk is unchanged." if os.path.isfile(path) else ""  # noqa: PTH113 (this one never raises)
    return SaveError(f'"{Path(path).name}" was not saved. {advice}{kept}')


def _swap(temporary: Path, target: Path) -> None:
    """Puts the new file in the target's place. On Windows it retries, since virus scanners hold a new file briefly."""
    if not windows_files.ON_WINDOWS:
        with contextlib.suppress(OSError):
            shutil.copymode(target, temporary)
        temporary.replace(target)
        return
    for seconds in _RETRY_SECONDS:
        with contextlib.suppress(PermissionError):
            return _swap_on_windows(temporary, target)
        time.sleep(seconds)
    _swap_on_windows(temporary, target)


def _swap_on_windows(temporary: Path, target: Path) -> None:
    """Replaces the target and keeps its permissions, which a rename would reset to the folder's."""
    if not target.exists():
        temporary.replace(target)
        return
    backup = temporary.with_suffix(".bak")
    try:
        windows_files.replace_file(target, temporary, backup)
    except OSError as error:
        if backup.exists() and not target.exists():
            with _restoring(target, backup):
                backup.replace(target)
        code = getattr(error, "winerror", None)
        if code in _REPLACE_BLOCKED:
            raise PermissionError(errno.EACCES, error.strerror) from error
        if code not in _REPLACE_UNAVAILABLE:
            raise
        _overwrite(target, temporary.read_bytes(), backup)
    with contextlib.suppress(OSError):
        backup.unlink()


def _overwrite(target: Path, content: bytes, backup: Path) -> None:
    """Writes into the target itself, so that it keeps its permissions. `backup` holds the old content meanwhile."""

    def write(path: Path, mode: str, data: bytes) -> None:
        with path.open(mode) as file:
            file.write(data)
            file.truncate()
            os.fsync(file.fileno())

    with target.open("rb+") as writable:
        old = writable.read()
    try:
        write(backup, "xb", old)
        try:
            write(target, "rb+", content)
        except OSError:
            with _restoring(target, backup):
                write(target, "rb+", old)
            raise
    except OSError as error:
        if not isinstance(error, SaveError):
            backup.unlink(missing_ok=True)
        raise


@contextlib.contextmanager
def _restoring(target: Path, backup: Path) -> Iterator[None]:
    """Says where the old file is, if the block fails to put it back."""
    try:
        yield
    except OSError as error:
        way_out = f'The earlier version is whole in "{backup}". Rename that to "{target.name}".'
        raise SaveError(f'"{target.name}" was not saved, and could not be put back. {way_out}') from error


def _refuse_unfit_name(path: Path) -> None:
    """Refuses a name that Windows does not allow. A colon would hide the workbook in a stream of another file."""
    if windows_files.ON_WINDOWS and _NO_WINDOWS_NAME.search(path.name):
        raise save_error(
            path, 'Windows allows none of < > : " | ? * in a name, nor a name such as CON. Choose another.'
        )


def _refuse_protected(target: Path) -> None:
    """Refuses a folder, a device or a read-only file, all of which a rename could replace on Linux."""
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
