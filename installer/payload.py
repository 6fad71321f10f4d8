"""Lays out the folder that the setup installs and the zip holds."""

import io
import shutil
import sys
import tempfile
import zipfile
from importlib.resources import files
from pathlib import Path

from installer import HERE, PROJECT, archives, notices, pruning, runtime
from installer.binaries import read_binary
from installer.icon import write_icon
from installer.precompiling import precompile
from installer.runtime import PACKAGES, RUNTIME
from installer.tools import run

PINS = HERE / "requirements.txt"
ICON = RUNTIME / "pfscm.ico"
COMMAND = Path("bin/pfscm.exe")
STARTER = Path("Start PFSCM.exe")

_CPP_RUNTIME = ("msvcp140.dll", "msvcp140_1.dll", "msvcp140_2.dll", "vcruntime140.dll", "vcruntime140_1.dll")
_PIP = (sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check")
_COMMAND_SCRIPT = """\
import sys

if __name__ == "__main__":
    from pfscm_engine.cli.main import main

    sys.exit(main())
"""


def assemble(payload: Path, python: Path, work: Path) -> None:
    runtime.unpack(python, payload)
    _install_libraries(payload / PACKAGES, work / "downloads")
    _install_pfscm(payload / PACKAGES)
    share_cpp_runtime(payload)
    pruning.prune(payload / PACKAGES)
    if sys.platform == "win32":  # Only the payload's own Python can compile for it.
        precompile(payload / RUNTIME / "python.exe", payload / PACKAGES)
    notices.write_notices(payload)
    write_icon(PROJECT / "resources" / "pfscm.svg", payload / ICON)
    write_command(payload / COMMAND)
    archives.write_starter(payload / STARTER, payload / ICON)


def _install_libraries(packages: Path, downloads: Path) -> None:
    # pip would judge each dependency's markers for this computer, so the pins list them all, and the check proves it.
    target = ["--platform", "win_amd64", "--python-version", runtime.MINOR, "--only-binary", ":all:"]
    pins = [*target, "--no-deps", "--require-hashes", "--requirement", str(PINS)]
    run("fetch the libraries", *_PIP, "download", *pins, "--dest", downloads)
    _pip_install(packages, *pins, "--no-index", "--find-links", downloads)


def _install_pfscm(packages: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        run("build PFSCM's wheel", *_PIP, "wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", folder, PROJECT)
        (wheel,) = Path(folder).glob("*.whl")
        _pip_install(packages, "--no-deps", "--no-index", "--upgrade", wheel)


def _pip_install(packages: Path, *what: str | Path) -> None:
    run("unpack the wheels", *_PIP, "install", "--root-user-action=ignore", "--no-compile", "--target", packages, *what)


def share_cpp_runtime(payload: Path) -> None:
    """numba needs Microsoft's C++ runtime, which only Qt brings. Beside python.exe, the newest copy serves all."""
    for name in _CPP_RUNTIME:
        shared = payload / RUNTIME / name
        for copy in sorted((payload / PACKAGES).glob(f"*/{name}")):
            if not shared.exists() or read_binary(copy).toolset > read_binary(shared).toolset:
                shutil.copyfile(copy, shared)
            copy.unlink()


def write_command(path: Path) -> None:
    """The launcher that pip gives console scripts on Windows, with a path to Python that survives a move."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", _COMMAND_SCRIPT)
    python = f"#!<launcher_dir>\\..\\{RUNTIME}\\python.exe -s\r\n".encode("ascii")
    path.parent.mkdir(exist_ok=True)
    path.write_bytes((files("distlib") / "t64.exe").read_bytes() + python + script.getvalue())
