"""Saving and reading through Windows' own calls: against a stand-in everywhere, and for real on Windows."""

import ctypes
import errno
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from pfscm_desktop.document.workspace import digest_of
from pfscm_engine import InputError, read_network, write_network
from pfscm_engine.excel import atomic, windows_files
from pfscm_engine.excel.atomic import SaveError, replacing
from tests.workbooks import CLEAN

ACCESS_DENIED, SHARING_VIOLATION, NOT_SUPPORTED, CANNOT_REMOVE, CANNOT_MOVE, MOVED_HALFWAY = 5, 32, 50, 1175, 1176, 1177
only_on_windows = pytest.mark.skipif(sys.platform != "win32", reason="It calls Windows itself")


class Kernel32:
    """Acts as Microsoft documents. Each call fails with the next of `errors`, while there are any."""

    def __init__(self):
        self.errors, self.replaced = [], 0

    def ReplaceFileW(self, target, replacement, backup, flags, *_):
        assert backup and not flags
        self.code = self.errors.pop(0) if self.errors else 0
        if self.code in (0, MOVED_HALFWAY):
            Path(target).rename(backup)
        if not self.code:
            Path(replacement).rename(target)
            self.replaced += 1
        return not self.code

    def CreateFileW(self, path, _access, share, *_):
        """Excel holds the file with the rights to read, write and delete."""
        self.code = self.errors.pop(0) if self.errors else SHARING_VIOLATION * (share != 7)
        self.opened = path
        return ctypes.c_void_p(-1).value if self.code else os.open(path, os.O_RDONLY | getattr(os, "O_BINARY", 0))

    def last_error(self):
        error = OSError(errno.EACCES if self.code in (ACCESS_DENIED, SHARING_VIOLATION) else errno.EINVAL, "Refused")
        error.winerror = self.code
        return error


@pytest.fixture
def windows(monkeypatch):
    kernel32 = Kernel32()
    monkeypatch.setattr(windows_files, "ON_WINDOWS", True)
    monkeypatch.setattr(windows_files, "_kernel32", lambda name, *_: getattr(kernel32, name))
    monkeypatch.setattr(windows_files, "_last_error", kernel32.last_error)
    monkeypatch.setattr(windows_files, "_descriptor_of", lambda handle: handle)
    monkeypatch.setattr(atomic, "_RETRY_SECONDS", (0, 0))
    return kernel32


@pytest.fixture
def old(tmp_path):
    (tmp_path / "بهار.xlsx").write_bytes(b"the old")
    return tmp_path / "بهار.xlsx"


def save(path):
    with replacing(path) as temporary:
        temporary.write_bytes(b"new")


def contents(folder):
    return {path: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("errors", [[], [SHARING_VIOLATION, CANNOT_REMOVE], [CANNOT_MOVE, MOVED_HALFWAY]])
def test_a_save_replaces_the_file_though_it_is_held_for_a_moment(windows, old, errors):
    windows.errors = list(errors)
    save(old)
    assert (contents(old.parent), windows.replaced) == ({old: b"new"}, 1)


@pytest.mark.parametrize("error", [SHARING_VIOLATION, CANNOT_REMOVE, CANNOT_MOVE, MOVED_HALFWAY])
def test_a_file_that_stays_held_is_left_whole(windows, old, error):
    windows.errors = [error] * 3
    with pytest.raises(SaveError, match=r"open in another program.*unchanged"):
        save(old)
    assert contents(old.parent) == {old: b"the old"}


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(windows, old, monkeypatch):
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    windows.errors = [MOVED_HALFWAY]
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(SaveError) as raised:
        save(old)
    ((backup, content),) = contents(old.parent).items()
    assert content == b"the old" and backup.name in str(raised.value)


@pytest.mark.parametrize("error", [ACCESS_DENIED, NOT_SUPPORTED])
def test_where_permissions_cannot_be_copied_the_same_file_is_overwritten(windows, old, error):
    windows.errors, identity = [error], old.stat().st_ino
    save(old)
    assert (contents(old.parent), old.stat().st_ino) == ({old: b"new"}, identity)


def test_an_overwrite_that_fails_is_undone(windows, old, monkeypatch):
    def fsync(_):
        if old.read_bytes() == b"new":
            raise OSError(errno.ENOSPC, "No space left on device")

    windows.errors = [NOT_SUPPORTED]
    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(SaveError, match="disk is full"):
        save(old)
    assert contents(old.parent) == {old: b"the old"}


def test_reading_shares_with_excel_and_explains_a_refusal(windows, tmp_path):
    write_network(CLEAN, path := tmp_path / "network.xlsx")
    assert (read_network(path), windows.opened) == (CLEAN, str(path))
    windows.errors = [SHARING_VIOLATION] * 2
    with pytest.raises(InputError, match="Close it in other programs"):
        read_network(path)
    with pytest.raises(PermissionError):
        digest_of(path)


@contextmanager
def held_as_by_excel(path):
    import _winapi

    read_write_delete, share_read = 0xC001_0000, 1
    handle = _winapi.CreateFile(str(path), read_write_delete, share_read, 0, _winapi.OPEN_EXISTING, 0, 0)
    try:
        yield
    finally:
        _winapi.CloseHandle(handle)


@only_on_windows
def test_a_file_that_is_really_held_is_read_but_not_replaced(tmp_path):
    write_network(CLEAN, path := tmp_path / "network.xlsx")
    digest = digest_of(path)
    with held_as_by_excel(path):
        with pytest.raises(PermissionError):
            path.read_bytes()
        with pytest.raises(SaveError, match="open in another program"):
            save(path)
        assert (read_network(path), digest_of(path)) == (CLEAN, digest)
    assert digest_of(tmp_path / "absent.xlsx") is None


@only_on_windows
def test_real_permissions_are_kept(old):
    def icacls(*options):
        return subprocess.check_output(["icacls", old, *options])

    inherited = icacls()
    icacls("/deny", "*S-1-5-32-546:(R)")  # The Guests group.
    restricted = icacls()
    save(old)
    assert icacls() == restricted != inherited
    assert contents(old.parent) == {old: b"new"}
