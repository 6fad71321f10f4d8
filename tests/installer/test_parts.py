"""The parts of the Windows build, as far as they can run anywhere."""

import hashlib
import os
import re
import shutil
import struct
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pefile
import pytest

from installer import HERE, PROJECT, BuildError, archives, payload, runtime
from installer.icon import SIZES, write_icon
from installer.shipped import user_path
from pfscm_engine import __version__

BIN = r"C:\Users\Zoë\AppData\Local\Programs\PFSCM\bin"


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "Zoë's build" / "PFSCM"
    (folder / "runtime" / "packages").mkdir(parents=True)
    (folder / "runtime" / "packages" / "price in $.txt").write_bytes(b"85")
    write_icon(PROJECT / "resources" / "pfscm.svg", folder / payload.ICON)
    return folder


def test_python_is_taken_only_with_the_pinned_checksum(tmp_path, monkeypatch):
    (published := tmp_path / "published.zip").write_bytes(b"python")
    monkeypatch.setattr(runtime, "ADDRESS", published.as_uri())
    for given in (None, published):
        with pytest.raises(BuildError, match="is pinned"):
            runtime.verified_archive(tmp_path / "downloads", given)
    monkeypatch.setattr(runtime, "SHA256", hashlib.sha256(b"python").hexdigest())
    published.unlink()
    assert runtime.verified_archive(tmp_path / "downloads").read_bytes() == b"python"
    with pytest.raises(BuildError, match="pass it as --python"):
        runtime.verified_archive(tmp_path / "elsewhere")


def test_another_python_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "old.zip", "w") as archive:
        archive.writestr("python39.dll", "")
    with pytest.raises(BuildError, match="not an embeddable Python"):
        runtime.unpack(tmp_path / "old.zip", tmp_path)


def test_the_command_carries_a_script_that_runs(folder):
    payload.write_command(command := folder / payload.COMMAND)
    assert b"#!<launcher_dir>\\..\\runtime\\python.exe -s\r\nPK" in command.read_bytes()
    variables = os.environ | {"PYTHONPATH": str(PROJECT)}
    ended = subprocess.run([sys.executable, command, "--version"], capture_output=True, env=variables)
    assert ended.stdout.strip() == f"pfscm {__version__}".encode()


def test_no_launcher_runs_the_users_own_pth_files(tmp_path):
    payload.write_command(command := tmp_path / "pfscm.exe")
    scripts = [command.read_bytes(), *(script.read_bytes() for script in (HERE / "nsis").glob("*.nsi"))]
    launches = [flags.decode() for text in scripts for flags in re.findall(rb'pythonw?\.exe"? "?(-\w)', text)]
    assert len(launches) == 4

    def output(*flags, code="pass"):  # A virtual environment's own Python never reads the user's folder.
        variables = os.environ | {"PYTHONUSERBASE": str(tmp_path), "PYTHONNOUSERSITE": ""}
        return subprocess.check_output([sys._base_executable, *flags, "-c", code], env=variables, text=True).strip()

    (packages := Path(output(code="import site; print(site.getusersitepackages())"))).mkdir(parents=True)
    (packages / "theirs.pth").write_text("import sys; print('theirs')")
    assert output() == "theirs"
    assert {output(flag) for flag in launches} == {""}


def test_bytecode_goes_to_the_users_cache(tmp_path):
    shutil.copy(HERE / "shipped" / "sitecustomize.py", tmp_path)
    (tmp_path / "library.py").touch()
    variables = {"PYTHONPATH": str(tmp_path), "LOCALAPPDATA": str(tmp_path / "local")}
    variables |= dict.fromkeys(("PFSCM_CACHE", "PYTHONDONTWRITEBYTECODE"), "")
    subprocess.run([sys.executable, "-c", "import library"], env=os.environ | variables, check=True)
    (cached,) = tmp_path.rglob("library.*.pyc")
    assert cached.is_relative_to(tmp_path / "local" / "PFSCM" / "Cache")


def test_the_icon_has_a_picture_at_each_size(folder):
    content = (folder / payload.ICON).read_bytes()
    offsets = [struct.unpack_from("<I", content, 18 + 16 * index)[0] for index in range(content[4])]
    assert [struct.unpack_from(">4s12x2I", content, offset) for offset in offsets] == [
        (b"\x89PNG", n, n) for n in SIZES
    ]


def test_the_uninstaller_names_each_file_and_removes_no_folder_whole(folder):
    assert list(archives.removal_lines(folder)) == [
        r'Delete "$INSTDIR\runtime\pfscm.ico"',
        r'Delete "$INSTDIR\runtime\packages\price in $$.txt"',
        r'RMDir "$INSTDIR\runtime\packages"',
        r'RMDir "$INSTDIR\runtime"',
    ]


def test_the_zip_unpacks_to_one_folder(folder, tmp_path):
    archives.write_zip(folder, tmp_path / "portable.zip")
    with zipfile.ZipFile(tmp_path / "portable.zip") as archive:
        assert archive.read("PFSCM/runtime/packages/price in $.txt") == b"85"


@pytest.mark.skipif(not shutil.which("makensis"), reason="NSIS is not installed")
def test_the_setup_and_the_starter_compile_and_ask_for_no_administrator(folder, tmp_path):
    archives.write_starter(folder / payload.STARTER, folder / payload.ICON)
    archives.write_setup(folder, tmp_path / "setup.exe", tmp_path)
    for program in (folder / payload.STARTER, tmp_path / "setup.exe"):
        content = program.read_bytes()
        assert b'level="asInvoker"' in content
        subsystem = pefile.PE(data=content, fast_load=True).OPTIONAL_HEADER.Subsystem
        assert subsystem == pefile.SUBSYSTEM_TYPE["IMAGE_SUBSYSTEM_WINDOWS_GUI"]


@pytest.mark.parametrize(
    "path", ["", r"C:\Tools", r"%USERPROFILE%\bin;;C:\Tools;", ";".join([r"C:\Tools"] * 500)], ids=range(4)
)
def test_adding_and_removing_leaves_the_path_as_it_was(path):
    added = user_path.changed(path, BIN, add=True)
    assert added.startswith(path) and added.split(";")[-1] == BIN
    assert user_path.changed(added, BIN.upper() + "\\", add=True) == added
    assert user_path.changed(added, BIN, add=False) == path


def test_the_path_keeps_its_kind_and_is_written_only_if_it_changes(monkeypatch):
    registry = MagicMock()
    registry.QueryValueEx.return_value = (r"%USERPROFILE%\bin", "expandable")
    monkeypatch.setitem(sys.modules, "winreg", registry)
    monkeypatch.setattr(user_path, "sys", SimpleNamespace(platform="win32"))
    user_path.main("remove", BIN)
    user_path.main("add", BIN)
    (written,) = registry.SetValueEx.call_args_list
    assert written.args[1:] == ("Path", 0, "expandable", rf"%USERPROFILE%\bin;{BIN}")
