"""Builds the sdist, and the wheel from it, and tries the installed commands from outside the checkout.

python scripts/try_package.py [--full]

It borrows this Python's libraries, so it needs no internet. With --full it also compiles and runs the search.
"""

import argparse
import json
import os
import site
import subprocess
import sys
import sysconfig
import tempfile
import venv
import zipfile
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[1]
SHIPPED = {
    "pfscm_engine": ("pfscm_engine", "*"),
    "pfscm_desktop": ("pfscm_desktop", "*"),
    "resources": ("pfscm_desktop/resources", "*"),
    "docs": ("pfscm_desktop/manual", "*.md", "*.png"),
}
"""For each folder of the checkout, its place in the wheel and the files that must be there."""


def build_wheel(folder: Path) -> Path:
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, PROJECT)
    (wheel,) = folder.glob("*.whl")
    return wheel


def missing_from(wheel: Path) -> list[str]:
    wanted = {
        f"{place}/{path.relative_to(PROJECT / folder).as_posix()}"
        for folder, (place, *patterns) in SHIPPED.items()
        for pattern in patterns
        for path in (PROJECT / folder).rglob(pattern)
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }
    with zipfile.ZipFile(wheel) as archive:
        return sorted(wanted - set(archive.namelist()))


def install(wheel: Path, folder: Path) -> Path:
    """Returns the folder of the commands."""
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": str(folder), "platbase": str(folder)})
    run(sys.executable, "-m", "pip", "--python", folder, "install", "--no-deps", "--no-index", "--no-compile", wheel)
    # A folder that is named in a .pth file has its own .pth files passed over, so the checkout stays out of reach.
    borrowed = f"import sys; sys.path += {site.getsitepackages()!a}"
    Path(paths["purelib"], "borrowed.pth").write_text(borrowed, encoding="ascii")
    return Path(paths["scripts"])


def try_commands(commands: Path, full: bool) -> None:
    report = run(commands / "pfscm", "selftest", *([] if full else ["--quick"]))
    if commands.parent.name not in report:
        sys.exit(f"The self-test ran another copy of PFSCM:\n{report}")
    run(commands / "pfscm-desktop", "--check-screen")
    run(commands / "pfscm", "example", "case-study", "--out", "network.xlsx")
    method = [] if full else ["--method", "exact"]
    result = json.loads(run(commands / "pfscm", "solve", "network.xlsx", "--out", "plan.xlsx", "--json", *method))
    print(f"{report}The case study's plan is {result['status']}, with the objective {result['objective']:.6f}.")


def run(*command: str | Path) -> str:
    ended = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if ended.returncode:
        sys.exit(f"{ended.stdout}{ended.stderr}{' '.join(map(str, command))} ended with status {ended.returncode}.")
    return ended.stdout


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--full", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        os.chdir(folder := Path(name))
        os.environ.pop("PYTHONPATH", None)
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "PFSCM_CACHE": str(folder / "cache")}
        wheel = build_wheel(folder)
        if missing := missing_from(wheel):
            sys.exit(f"{wheel.name} lacks {', '.join(missing)}.")
        try_commands(install(wheel, folder / "installed-wheel"), options.full)
        os.chdir(PROJECT)


if __name__ == "__main__":
    main()
