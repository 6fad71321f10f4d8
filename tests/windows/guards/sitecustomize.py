"""Makes a Python process, and its children, as strict as a locked-down Windows desktop.

An open file cannot be replaced or removed, only the folder in WRITABLE can be written to, and our own code may not
rely on the default encoding. Each breach raises, and is added to WRITABLE/breaches.txt in case it is caught.
"""

import contextlib
import os
import sys
import warnings
from pathlib import Path

WRITABLE = Path(os.environ["WRITABLE"])


def note(breach):
    with (WRITABLE / "breaches.txt").open("a", encoding="utf-8") as file:
        file.write(f"{breach}\n")


def refuse(breach):
    note(breach)
    raise PermissionError(13, breach)


def open_files():
    for link in list(Path("/proc/self/fd").glob("*")):
        with contextlib.suppress(OSError):
            yield link.readlink()


def named(argument):
    return [] if isinstance(argument, int) else [Path(os.fsdecode(argument)).absolute()]


def guard(event, arguments):
    if event in ("os.rename", "os.remove"):
        for path in [path for argument in arguments[:2] for path in named(argument)]:
            if path in set(open_files()):
                refuse(f"{path} is open")
    if event == "os.mkdir" or (event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)):
        for path in named(arguments[0]):
            if not (path.is_relative_to(WRITABLE) or path.is_dir() or str(path) == os.devnull):
                refuse(f"{path} is read-only")


def show_warning(message, category, filename, line, *_):
    if category is EncodingWarning and ("pfscm_" in filename or filename == "<string>"):
        note(f"{filename}:{line} relies on the default encoding")


sys.addaudithook(guard)
warnings.showwarning = show_warning
