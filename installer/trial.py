"""On Windows, tries the setup and the zip as a user would: `python -m installer.trial dist`.

It installs and uninstalls PFSCM for the current user, so it refuses to start where PFSCM is already installed.
"""

import ctypes
import os
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from installer.payload import COMMAND, STARTER
from installer.runtime import PACKAGES, RUNTIME
from pfscm_engine import __version__

_IN_USE = 3
_WM_CLOSE = 0x10
_PATIENCE_SECONDS = 180
_LOADS_WITHOUT_COMPILING = """
import sys
from pfscm_engine import prepare
from pfscm_engine.search.compiling import start_compiling, try_moves
prepare()
sys.exit(start_compiling() is not None or not try_moves.stats.cache_hits)
"""


def require(condition: object, claim: str) -> None:
    if not condition:
        sys.exit(f"FAILED  {claim}")
    print(f"ok      {claim}", flush=True)


def eventually(condition: Callable[[], object]) -> bool:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True


def shortcut() -> Path:
    return Path(os.environ["APPDATA"], "Microsoft/Windows/Start Menu/Programs/PFSCM.lnk")


def is_on_path(folder: Path) -> bool:
    if sys.platform != "win32":
        raise OSError("This needs Windows.")
    import winreg

    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        return str(folder / COMMAND.parent) in winreg.QueryValueEx(key, "Path")[0].split(";")


def try_self_test(folder: Path, *options: str) -> None:
    """With a bare PATH, so that no DLL of this computer's other programs can stand in for one of ours."""
    bare = os.environ | {"PATH": str(Path(os.environ["SYSTEMROOT"], "System32"))}
    require(subprocess.call([folder / COMMAND, "selftest", *options], env=bare) == 0, f"{COMMAND} selftest passes")


def try_compiled_search(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as cache:
        command: list[str | Path] = [folder / RUNTIME / "python.exe", "-s", "-c", _LOADS_WITHOUT_COMPILING]
        require(subprocess.call(command, env=os.environ | {"PFSCM_CACHE": cache}) == 0, "the search comes compiled")


def try_window(starter: Path) -> None:
    if sys.platform != "win32":
        raise OSError("This needs Windows.")
    user = ctypes.windll.user32

    def window() -> int:
        found = 0
        while found := user.FindWindowExW(None, found, None, "PFSCM"):
            user.GetClassNameW(found, kind := ctypes.create_unicode_buffer(100), len(kind))
            if kind.value.startswith("Qt") and user.IsWindowVisible(found):  # Not a box that reports a failure.
                break
        return found

    os.startfile(starter)
    require(eventually(window), f"{starter.name} opens the window")
    user.PostMessageW(window(), _WM_CLOSE, 0, 0)
    require(eventually(lambda: not window()), "the window closes")


def try_setup(setup: Path, folder: Path) -> None:
    def install(options: str = "") -> int:
        return subprocess.call(f'"{setup}" /S {options}')  # NSIS takes /D unquoted, even with spaces.

    require(install(f"/D={folder}") == 0, "the setup installs silently")
    require(is_on_path(folder), "pfscm is on the PATH")
    try_compiled_search(folder)
    try_self_test(folder)
    workbooks = {folder / "mine.xlsx", folder / PACKAGES / "mine.xlsx"}
    for workbook in workbooks:
        workbook.write_bytes(b"mine")

    with subprocess.Popen([folder / RUNTIME / "python.exe", "-c", "input()"], stdin=subprocess.PIPE) as running:
        require(install() == _IN_USE, "a running copy is not replaced")
        running.communicate(b"\n")
    (folder / COMMAND).unlink()
    require(install() == 0 and (folder / COMMAND).exists(), "the setup upgrades in place")
    try_window(shortcut())

    uninstaller = folder / "Uninstall PFSCM.exe"
    require(eventually(lambda: subprocess.call(f'"{uninstaller}" /S _?={folder}') != _IN_USE), "the uninstaller runs")
    left = {path for path in folder.rglob("*") if path.is_file()} - {uninstaller}
    require(left == workbooks, f"only the user's workbooks are left, of {len(left)} files")
    require(not shortcut().exists() and not is_on_path(folder), "the shortcut and the PATH entry are gone")


def try_zip(portable: Path, folder: Path) -> None:
    with zipfile.ZipFile(portable) as archive:
        archive.extractall(folder)
    try_self_test(folder / "PFSCM", "--quick")
    try_window(folder / "PFSCM" / STARTER)


def main(dist: str) -> None:
    require(sys.platform == "win32", "this is Windows")
    require(not shortcut().exists(), "PFSCM is not installed for this user")
    stem = Path(dist, f"PFSCM-{__version__}").resolve()
    with tempfile.TemporaryDirectory(prefix="Zoë فرهاد ", ignore_cleanup_errors=True) as name:
        try_setup(Path(f"{stem}-setup.exe"), Path(name).resolve() / "installed")
        try_zip(Path(f"{stem}-portable.zip"), Path(name) / "unpacked")


if __name__ == "__main__":
    main(*sys.argv[1:])
