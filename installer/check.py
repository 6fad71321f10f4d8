"""Reads a payload for whatever would stop it on a bare Windows computer. It runs nothing, so it works on Linux."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import Distribution, distributions
from pathlib import Path

from packaging.requirements import Requirement
from packaging.tags import compatible_tags, cpython_tags, parse_tag
from packaging.utils import canonicalize_name

from installer import runtime
from installer.binaries import SUFFIXES, X64, exports_of, read_binary
from installer.notices import licence_files
from installer.payload import COMMAND, ICON, STARTER
from installer.precompiling import SHIPPED
from installer.pruning import QT_PLUGINS, qt_modules
from installer.runtime import PACKAGES, RUNTIME

WINDOWS_MARKERS = {
    "implementation_name": "cpython",
    "os_name": "nt",
    "platform_machine": "AMD64",
    "platform_python_implementation": "CPython",
    "platform_system": "Windows",
    "python_full_version": runtime.VERSION,
    "python_version": runtime.MINOR,
    "sys_platform": "win32",
    "extra": "",
}
LONGEST_PATH = 160
"""Windows allows 259 characters, and the rest is for the folder that PFSCM is put in."""

# Those in System32 of Windows 10, version 1809. The Visual C++ runtime is not among them.
_PART_OF_WINDOWS = re.compile(
    r"(api-ms-win-[\w-]+|advapi32|authz|bcrypt|bcryptprimitives|comctl32|comdlg32|crypt32|d3d9|d3d11|d3d12|dwmapi"
    r"|dwrite|dxgi|gdi32|icuuc|imm32|iphlpapi|kernel32|mpr|mscms|msvcrt|netapi32|ntdll|ole32|oleaut32|propsys|rpcrt4"
    r"|setupapi|shell32|shlwapi|uiautomationcore|user32|userenv|uxtheme|version|winmm|ws2_32|wtsapi32)\.dll|winspool.drv"
)
_ESSENTIALS = (
    COMMAND,
    STARTER,
    ICON,
    *(RUNTIME / name for name in ("python.exe", "pythonw.exe", f"{runtime.STEM}.zip", f"{runtime.STEM}._pth")),
    *(PACKAGES / "PySide6" / "plugins" / f"{plugin}.dll" for plugin in QT_PLUGINS),
    PACKAGES / "pfscm_desktop/resources/window.qss",
    PACKAGES / "pfscm_desktop/manual/install.md",
    # numba compiles from source.
    PACKAGES / "pfscm_engine/kernels/decoding.py",
)


@dataclass
class PayloadReport:
    facts: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def check_payload(payload: Path) -> PayloadReport:
    report = PayloadReport()
    for check in (check_files, check_requirements, check_binaries):
        check(payload, report)
    return report


def check_files(payload: Path, report: PayloadReport) -> None:
    modules = [PACKAGES / "PySide6" / f"{module}.pyd" for module in sorted(qt_modules(payload / PACKAGES))]
    report.faults += [f"{path} is missing." for path in (*_ESSENTIALS, *modules) if not (payload / path).is_file()]
    files = [path for path in payload.rglob("*") if path.is_file()]
    names = [path.relative_to(payload).as_posix() for path in files]
    report.faults += [f"{name} is too long a path." for name in names if len(name) > LONGEST_PATH]
    report.faults += [f"{name} is built for Linux." for name in names if name.endswith(".so")]
    spellings = Counter(map(str.lower, names))
    report.faults += [f"{name} differs from another only in case." for name in names if spellings[name.lower()] > 1]
    report.facts.append(f"{len(files):,} files, {sum(path.stat().st_size for path in files) / 1e6:.0f} MB")
    kernels = len(list((payload / PACKAGES / SHIPPED).glob("*/*.nbc")))
    report.facts.append(f"{kernels} compiled kernels" if kernels else "No compiled search: the first run compiles it")


def check_requirements(payload: Path, report: PayloadReport) -> None:
    """PFSCM's requirements, and theirs, as pip would work them out on Windows."""
    present = {canonicalize_name(found.name): found for found in distributions(path=[str(payload / PACKAGES)])}
    waiting = [("The build", Requirement("pfscm"))]
    needed = set()
    while waiting:
        asker, requirement = waiting.pop()
        name = canonicalize_name(requirement.name)
        if name not in present:
            report.faults.append(f"{asker} needs {requirement}, which is missing. Pin it in requirements.txt.")
            continue
        if not requirement.specifier.contains(present[name].version, prereleases=True):
            report.faults.append(f"{asker} needs {requirement}, but {present[name].version} is pinned.")
        if name not in needed:
            needed.add(name)
            report.faults += _wheel_faults(present[name])
            requirements = map(Requirement, present[name].requires or ())
            waiting += [(name, its) for its in requirements if not its.marker or its.marker.evaluate(WINDOWS_MARKERS)]
    report.faults += [f"Nothing needs {name}. Take it out of requirements.txt." for name in present.keys() - needed]
    report.facts.append(f"{len(needed)} wheels: {', '.join(f'{n} {present[n].version}' for n in sorted(needed))}")


def _wheel_faults(wheel: Distribution) -> Iterator[str]:
    version = tuple(map(int, runtime.MINOR.split(".")))
    interpreter = f"cp{runtime.MINOR.replace('.', '')}"
    supported = {
        *cpython_tags(version, [interpreter], ["win_amd64"]),
        *compatible_tags(version, interpreter, ["win_amd64"]),
    }
    tags = re.findall(r"^Tag: (\S+)", wheel.read_text("WHEEL") or "", re.MULTILINE)
    if not any(parse_tag(tag) & supported for tag in tags):
        yield f"{wheel.name} is built for {', '.join(tags)}, not for Python {runtime.MINOR} on 64-bit Windows."
    if not licence_files(wheel):
        yield f"{wheel.name} has no licence file."


def check_binaries(payload: Path, report: PayloadReport) -> None:
    """Each DLL that a binary imports is part of Windows, or lies where Windows will look and has the functions."""
    paths = sorted(path for path in (payload / RUNTIME).rglob("*") if path.suffix.lower() in SUFFIXES)
    by_place = {(path.parent, path.name.lower()): path for path in paths}
    binary_at, exports_at = cache(read_binary), cache(exports_of)
    carried = of_windows = functions_found = 0
    ahead: set[str] = set()
    for path in paths:
        binary, name = binary_at(path), path.relative_to(payload).as_posix()
        if binary.machine != X64:
            report.faults.append(f"{name} is not built for 64-bit Windows.")
        for library, functions in binary.imports.items():
            places = ((folder, library) for folder in _searched_folders(payload, path))
            if found := next((by_place[place] for place in places if place in by_place), None):
                carried, functions_found = carried + 1, functions_found + len(functions)
                if lacking := functions - exports_at(found):
                    report.faults.append(f"{name} calls {min(lacking).decode()}, which {library} lacks.")
                is_older = binary_at(found).toolset < binary.toolset
                # The C++ library's objects change between versions. Of vcruntime, pip users too have Python's copy.
                if is_older and library.startswith("vcruntime"):
                    ahead.add(name.removeprefix(f"{PACKAGES.as_posix()}/").partition("/")[0])
                elif is_older and library.startswith("msvcp") and found.parent == payload / RUNTIME:
                    report.faults.append(f"{name} was built with a later Visual C++ than {library}. Ship a newer one.")
            elif _PART_OF_WINDOWS.fullmatch(library):
                of_windows += 1
            else:
                report.faults.append(f"{name} needs {library}, which is neither within its reach nor part of Windows.")
    report.facts.append(
        f"{len(paths)} binaries: {carried:,} imports of DLLs in the payload, with {functions_found:,} functions, "
        f"and {of_windows:,} of DLLs in Windows"
    )
    if ahead:
        report.facts.append(f"Built with a later Visual C++ than vcruntime140.dll: {', '.join(sorted(ahead))}")


def _searched_folders(payload: Path, binary: Path) -> Iterator[Path]:
    """Its own, python.exe's, and those that its package adds when it is imported."""
    packages = payload / PACKAGES
    yield from (binary.parent, payload / RUNTIME)
    if binary.is_relative_to(packages):
        package = binary.relative_to(packages).parts[0]
        yield from (packages / name for name in (("PySide6", "shiboken6") if package == "PySide6" else ()))
        yield packages / f"{package}.libs"
