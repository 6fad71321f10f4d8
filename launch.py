"""Sets PFSCM up in .venv where that is needed, and starts it. It needs only Python 3.11 or newer.

python launch.py                 open the window on the case study; with no screen, solve it to a workbook
python launch.py NETWORK.xlsx    open the window on a workbook
python launch.py test [ARGS]     run the tests; ARGS go to pytest
python launch.py pfscm [ARGS]    run the command line
python launch.py installer       build the Windows setup and the portable zip
"""

# An old Python must be able to read this file, to say that it is too old.
from __future__ import annotations

import hashlib
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

OLDEST_PYTHON = (3, 11)
NO_WINDOW = (4, 5)
"""The window's exit statuses for no screen and for missing system libraries. It has said which."""


class SetupError(Exception):
    """Says what went wrong and what to do."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


class Environment:
    """A project's .venv. It is only ever emptied if the launcher made it."""

    def __init__(self, project: Path) -> None:
        self.project = project
        self.folder = project / ".venv"
        self.python = self.folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        self._ours = self.folder / "made-by-launcher"
        self._lock = self.folder / "launcher.lock"
        self._record = self.folder / "installed.json"

    def ensure(self, *, for_tests: bool) -> None:
        """Installs what is missing. The record is absent while pip works, so an interruption is seen next time."""
        if not self.folder.is_dir() or not any(self.folder.iterdir()):
            self.folder.mkdir(exist_ok=True)
            self._ours.touch()
        with locked(self._lock):
            record = self._read_record() if self._works() else None
            if record is None:
                self._start_afresh()
                record = {}
            for_tests = for_tests or bool(record.get("for_tests"))
            wanted = {"needs": self._needs(), "project": str(self.project), "for_tests": for_tests}
            if record == wanted:
                return
            self._record.unlink(missing_ok=True)
            status = self._install(".[dev]" if for_tests else ".")
            self._link_relatively()
            if status in (0, 1):
                # pip gives 1 when it cannot fetch something, before it changes anything: what worked still does.
                self._record.write_text(json.dumps(record if status else wanted), encoding="utf-8")
            if status:
                raise SetupError(
                    "The libraries could not be installed; pip's reason is above. Check the internet connection and "
                    f"the free disk space, and run this again. If it fails again, delete {self.folder} first."
                )

    def _needs(self) -> str:
        """Changes with the dependencies and the commands, but not with the linters' settings."""
        import tomllib

        declared = tomllib.loads((self.project / "pyproject.toml").read_text(encoding="utf-8"))
        return hashlib.sha256(json.dumps(declared["project"], sort_keys=True).encode()).hexdigest()

    def _read_record(self) -> dict[str, object] | None:
        try:
            return dict(json.loads(self._record.read_text(encoding="utf-8")))
        except (OSError, ValueError, TypeError):
            return None

    def _works(self) -> bool:
        """False too once the Python that it was made from has been removed or replaced by another version."""
        probe = f"import pip, sys; sys.exit(sys.version_info < {OLDEST_PYTHON})"
        try:
            return subprocess.run([str(self.python), "-c", probe], capture_output=True).returncode == 0
        except OSError:
            return False

    def _start_afresh(self) -> None:
        if not self._ours.exists():
            if self._works():
                return
            raise SetupError(
                f"{self.folder} was made by something else, and has no working Python with pip. "
                "Rename or delete it, and run this again."
            )
        self._record.unlink(missing_ok=True)
        for entry in set(self.folder.iterdir()) - {self._ours, self._lock}:
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            else:
                entry.unlink()
        self._create()

    def _create(self) -> None:
        say(f"Making {self.folder}")
        if subprocess.run([sys.executable, "-m", "venv", str(self.folder)], stdout=sys.stderr).returncode:
            raise SetupError(
                "Python could not make a virtual environment. On Debian and Ubuntu, run "
                f"'sudo apt install python3.{sys.version_info.minor}-venv', and then this again."
            )

    def _install(self, target: str) -> int:
        say("Installing the libraries. This happens once, and takes a few minutes.")
        options = ["--disable-pip-version-check", "--prefer-binary", "--editable", target]
        command = [str(self.python), "-m", "pip", "install", *options]
        status = subprocess.run(command, cwd=self.project, stdout=sys.stderr).returncode
        # pip does this for the libraries but not for the project, and it takes a second off the launch.
        packages = ("pfscm_engine", "pfscm_desktop")
        subprocess.run([str(self.python), "-m", "compileall", "-qq", *packages], cwd=self.project, stdout=sys.stderr)
        return status

    def _link_relatively(self) -> None:
        """Python on Windows can misread the project's path in a .pth file, and not start, unless it is ASCII."""
        for link in self.folder.glob("[Ll]ib/**/site-packages/*pfscm.pth"):
            relative = os.path.relpath(self.project, link.parent.resolve())
            if relative.isascii():
                link.write_text(relative, encoding="ascii")

    def run(self, module: str, *arguments: str, cwd: Path | None = None, **variables: str) -> int:
        """Ctrl+C reaches the child too. It decides what that means, so the launcher waits for it."""
        command = [str(self.python), "-m", module, *arguments]
        before = signal.signal(signal.SIGINT, lambda *_: None)
        try:
            return subprocess.run(command, cwd=cwd, env={**os.environ, **variables}).returncode
        finally:
            signal.signal(signal.SIGINT, before)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """A second launch waits for the first one's set-up. The system frees the lock however a process ends."""
    with path.open("a") as file:
        for attempt in itertools.count():
            try:
                if sys.platform == "win32":
                    import msvcrt

                    msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                else:
                    import fcntl

                    fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except (BlockingIOError, PermissionError):
                if attempt == 2:
                    say("Waiting for another launch to finish setting up.")
                time.sleep(0.5)
        yield


def unused_names(folder: Path) -> tuple[Path, Path]:
    """Names for the case study and its plan that no file has."""
    stems = ("case-study" if number == 1 else f"case-study-{number}" for number in itertools.count(1))
    pairs = ((folder / f"{stem}.xlsx", folder / f"{stem}-plan.xlsx") for stem in stems)
    return next(pair for pair in pairs if not any(map(os.path.lexists, pair)))


def open_case_study(environment: Environment) -> int:
    status = environment.run("pfscm_desktop", "--example", "case-study")
    if status not in NO_WINDOW:
        return status
    say("The window cannot open, so the case study is solved to a plan workbook instead.")
    network, plan = map(str, unused_names(Path.cwd()))
    if status := environment.run("pfscm_engine", "example", "case-study", "--out", network):
        return status
    return environment.run("pfscm_engine", "solve", network, "--out", plan)


def run_tests(environment: Environment, arguments: Sequence[str]) -> int:
    # Without Qt's system libraries pytest would abort. This names the packages instead.
    if status := environment.run("pfscm_desktop", "--check-screen", QT_QPA_PLATFORM="offscreen"):
        return status
    return environment.run("pytest", *arguments, cwd=environment.project)


def main(arguments: Sequence[str], environment: Environment) -> int:
    command, rest = (arguments[0], arguments[1:]) if arguments else ("", ())
    if command in ("-h", "--help"):
        print(__doc__)
        return 0
    if command not in ("", "test", "pfscm", "installer") and (rest or not Path(command).is_file()):
        say(f'"{" ".join(arguments)}" is neither a workbook nor a command.\n\n{__doc__}')
        return 2
    if sys.version_info < OLDEST_PYTHON:
        say(f"PFSCM needs Python 3.11 or newer, and this is {sys.version.split()[0]}. Get it from python.org.")
        return 1
    try:
        environment.ensure(for_tests=command in ("test", "installer"))
    except SetupError as error:
        say(str(error))
        return 1
    except OSError as error:
        say(f"The set-up failed: {error}. Close PFSCM if it is open, or move it to a folder that you can write to.")
        return 1
    except KeyboardInterrupt:
        say("The set-up was interrupted. Run this again to finish it.")
        return 130

    if command == "test":
        return run_tests(environment, rest)
    if command in ("pfscm", "installer"):
        return environment.run("pfscm_engine" if command == "pfscm" else command, *rest)
    return environment.run("pfscm_desktop", str(Path(command).absolute())) if command else open_case_study(environment)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:], Environment(Path(__file__).resolve().parent)))
