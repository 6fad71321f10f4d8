"""The payload check, on small payloads with one fault each. Real programs are made from distlib's launchers."""

import tomllib
from importlib.resources import files

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from installer import PROJECT
from installer.check import PayloadReport, check_binaries, check_files, check_requirements
from installer.payload import PINS
from installer.runtime import PACKAGES, RUNTIME

PROGRAM = (files("distlib") / "t64.exe").read_bytes()


def put(path, content=b""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def faults(check, payload):
    check(payload, report := PayloadReport())
    return "\n".join(report.faults)


def add_wheel(payload, name, *requirements, tag="cp313-cp313-win_amd64", licence="LICENSE"):
    folder = payload / PACKAGES / f"{name}-1.0.dist-info"
    lines = [f"Name: {name}", "Version: 1.0", *(f"Requires-Dist: {requirement}" for requirement in requirements)]
    put(folder / "METADATA", "\n".join(lines).encode())
    put(folder / "WHEEL", f"Tag: {tag}".encode())
    put(folder / "RECORD", f"{folder.name}/{licence},,".encode())
    put(folder / licence)


@pytest.fixture
def wheels(tmp_path):
    add_wheel(tmp_path, "pfscm", "table>=1", "cluster; extra == 'dask'", "tty; os_name == 'posix'", tag="py3-none-any")
    add_wheel(tmp_path, "table", tag="cp310-abi3-win_amd64")
    return tmp_path


def test_wheels_that_fit(wheels):
    assert faults(check_requirements, wheels) == ""


@pytest.mark.parametrize(
    ("requirements", "options", "expected"),
    [
        (["zones; sys_platform == 'win32'"], {}, "table needs zones"),
        (["pfscm>=2"], {}, "but 1.0 is pinned"),
        ([], {"tag": "cp313-cp313-manylinux_2_28_x86_64"}, "not for Python 3.13 on 64-bit Windows"),
        ([], {"tag": "cp312-cp312-win_amd64"}, "not for Python 3.13 on 64-bit Windows"),
        ([], {"licence": "other.txt"}, "no licence file"),
    ],
)
def test_a_wheel_that_does_not_fit(wheels, requirements, options, expected):
    add_wheel(wheels, "table", *requirements, **options)
    assert expected in faults(check_requirements, wheels)


def test_a_wheel_that_nothing_needs(wheels):
    add_wheel(wheels, "spare")
    assert "Nothing needs spare" in faults(check_requirements, wheels)


def test_a_program_that_needs_only_windows(tmp_path):
    put(tmp_path / RUNTIME / "python.exe", PROGRAM)
    assert faults(check_binaries, tmp_path) == ""
    put(tmp_path / RUNTIME / "python.exe", (files("distlib") / "t32.exe").read_bytes())
    assert "not built for 64-bit" in faults(check_binaries, tmp_path)


@pytest.mark.parametrize(
    ("folder", "expected"),
    [
        (PACKAGES / "other.libs", "neither within its reach"),
        (PACKAGES / "PySide6", "neither within its reach"),
        (PACKAGES / "fast.libs", "which msvcp140.dll lacks"),
        (PACKAGES / "fast" / "core", "which msvcp140.dll lacks"),
        (RUNTIME, "which msvcp140.dll lacks"),
    ],
)
def test_a_dll_counts_only_where_windows_looks_and_with_its_functions(tmp_path, folder, expected):
    put(tmp_path / PACKAGES / "fast" / "core" / "_loops.pyd", PROGRAM.replace(b"KERNEL32.dll", b"MSVCP140.dll"))
    put(tmp_path / folder / "msvcp140.dll", PROGRAM)
    assert expected in faults(check_binaries, tmp_path)


def test_a_cpp_runtime_that_is_older_than_its_user(tmp_path):
    later = bytearray(PROGRAM.replace(b"KERNEL32.dll", b"MSVCP140.dll"))
    later[later.index(b"PE\0\0") + 26] += 1  # The linker's major version.
    put(tmp_path / RUNTIME / "python.exe", later)
    put(tmp_path / RUNTIME / "msvcp140.dll", PROGRAM)
    assert "a later Visual C++" in faults(check_binaries, tmp_path)


def test_missing_and_unfit_files(tmp_path):
    put(tmp_path / PACKAGES / "pfscm_desktop" / "printing.py", b"from PySide6.QtPrintSupport import QPrinter")
    put(tmp_path / PACKAGES / "fast" / "_loops.so")
    put(tmp_path / PACKAGES / ("long" * 36))
    found = faults(check_files, tmp_path)
    for expected in ("pythonw.exe is missing", "QtPrintSupport.pyd is missing", "built for Linux", "too long"):
        assert expected in found


def test_the_pins_meet_the_declared_dependencies():
    lines = [line.split() for line in PINS.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    pins = dict(pin.split("==") for pin, _checksum in lines)
    declared = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    for requirement in map(Requirement, declared):
        assert pins.get(canonicalize_name(requirement.name), "0") in requirement.specifier, requirement
