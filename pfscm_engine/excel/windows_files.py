"""Opens and replaces files through Windows' own calls, where Python's would fail or lose permissions."""

import ctypes
import os
import sys
from pathlib import Path
from typing import Any, BinaryIO

ON_WINDOWS = sys.platform == "win32"

_GENERIC_READ, _OPEN_EXISTING, _NORMAL_ATTRIBUTES = 0x8000_0000, 3, 0x80
_SHARE_READ_WRITE_DELETE = 1 | 2 | 4
_INVALID_HANDLE = ctypes.c_void_p(-1).value
_TEXT, _FLAGS, _POINTER = ctypes.c_wchar_p, ctypes.c_uint32, ctypes.c_void_p


def open_shared(path: Path) -> BinaryIO:
    """Opens a file for reading, though another program has it open.

    Under OneDrive, Excel holds the right to delete the file, and Python's `open` refuses to share that right.
    """
    return open(path, "rb", opener=_create_file if ON_WINDOWS else None)


def replace_file(target: Path, replacement: Path, backup: Path) -> None:
    """Calls ReplaceFileW, which gives `replacement` the name and permissions of `target`, and keeps that as `backup`.

    Without a backup, a failure halfway would delete `target`. No flag lets Windows skip the permissions.
    """
    replace = _kernel32("ReplaceFileW", ctypes.c_int, _TEXT, _TEXT, _TEXT, _FLAGS, _POINTER, _POINTER)
    if not replace(str(target), str(replacement), str(backup), 0, None, None):
        raise _last_error()


def _create_file(path: str | Path, _flags: int) -> int:
    create = _kernel32("CreateFileW", _POINTER, _TEXT, _FLAGS, _FLAGS, _POINTER, _FLAGS, _FLAGS, _POINTER)
    handle = create(str(path), _GENERIC_READ, _SHARE_READ_WRITE_DELETE, None, _OPEN_EXISTING, _NORMAL_ATTRIBUTES, None)
    if handle == _INVALID_HANDLE:
        raise _last_error()
    return _descriptor_of(handle)


def _kernel32(name: str, result: type, *arguments: type) -> Any:
    if sys.platform == "win32":
        return ctypes.WINFUNCTYPE(result, *arguments, use_last_error=True)((name, ctypes.windll.kernel32))
    raise NotImplementedError(name)


def _last_error() -> OSError:
    if sys.platform == "win32":
        return ctypes.WinError(ctypes.get_last_error())
    raise NotImplementedError("GetLastError")


def _descriptor_of(handle: int) -> int:
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.open_osfhandle(handle, os.O_RDONLY | os.O_NOINHERIT)
    raise NotImplementedError("open_osfhandle")
