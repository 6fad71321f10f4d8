"""However a save fails, the old file stays whole."""

import errno
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from pfscm_engine.excel import windows_files
from pfscm_engine.excel.atomic import SaveError, replacing
from pfscm_engine.excel.network_writer import write_network
from tests.workbooks import CLEAN


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.xlsx").write_bytes(b"old")
    return tmp_path / "old.xlsx"


def fails(path, advice):
    with pytest.raises(SaveError, match=advice):
        write_network(CLEAN, path)
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


def raising(error):
    def fail(*_, **__):
        raise error

    return fail


def test_a_full_disk(old, monkeypatch):
    monkeypatch.setattr(zipfile.ZipFile, "write", raising(OSError(errno.ENOSPC, "No space left on device")))
    fails(old, "The disk is full")


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(windows_files, "ON_WINDOWS", True)


@pytest.mark.parametrize("name", ["plan 10:30.xlsx", "what if?.xlsx", "con.xlsx"])
def test_names_that_windows_does_not_allow(tmp_path, on_windows, name):
    with pytest.raises(SaveError, match="Windows allows none"):
        write_network(CLEAN, tmp_path / name)
    write_network(CLEAN, tmp_path / "control.xlsx")
    assert [path.name for path in tmp_path.iterdir()] == ["control.xlsx"]


def test_a_path_that_is_too_long_for_windows(old, monkeypatch):
    monkeypatch.setattr(Path, "touch", raising(FileNotFoundError(errno.ENOENT, "No such file or directory")))
    fails(old, "path is too long")


def test_a_read_only_file(old):
    old.chmod(0o444)
    fails(old, "read-only")


def test_a_missing_folder_and_a_folder_as_the_target(tmp_path):
    with pytest.raises(SaveError, match="does not exist"):
        write_network(CLEAN, tmp_path / "absent" / "new.xlsx")
    with pytest.raises(SaveError, match="belongs to a folder"):
        write_network(CLEAN, tmp_path)


def test_a_kill_in_mid_write(old):
    script = (
        "import os, sys; from pfscm_engine.excel.atomic import replacing\n"
        "with replacing(sys.argv[1]) as path: path.write_bytes(b'half'); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", script, old], check=False).returncode == 9
    assert old.read_bytes() == b"old"


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has other permissions and links")
def test_permissions_and_links_are_kept(old):
    old.chmod(0o640)
    link = old.with_name("link.xlsx")
    link.symlink_to(old)
    with replacing(link) as path:
        path.write_bytes(b"new")
    assert (old.read_bytes(), old.stat().st_mode & 0o777, link.is_symlink()) == (b"new", 0o640, True)
