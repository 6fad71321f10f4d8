"""What a Windows program or DLL takes from others, and what it offers."""

from dataclasses import dataclass
from pathlib import Path

import pefile

SUFFIXES = (".dll", ".pyd", ".exe")
X64 = pefile.MACHINE_TYPE["IMAGE_FILE_MACHINE_AMD64"]

_DIRECTORIES = [pefile.DIRECTORY_ENTRY[f"IMAGE_DIRECTORY_ENTRY_{name}"] for name in ("IMPORT", "DELAY_IMPORT")]
_EXPORTS = [pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_EXPORT"]]
_MOST_EXPORTS = 1 << 16


@dataclass(frozen=True)
class Binary:
    machine: int
    toolset: tuple[int, int]
    """The version of its linker."""
    imports: dict[str, set[bytes]]
    """The functions that it names, by DLL in lower case."""


def read_binary(path: Path) -> Binary:
    with pefile.PE(data=path.read_bytes(), fast_load=True) as image:
        image.parse_data_directories(_DIRECTORIES)
        imports: dict[str, set[bytes]] = {}
        for directory in ("DIRECTORY_ENTRY_IMPORT", "DIRECTORY_ENTRY_DELAY_IMPORT"):
            for entry in getattr(image, directory, ()):
                names = {function.name for function in entry.imports if not function.import_by_ordinal}
                imports.setdefault(entry.dll.decode().lower(), set()).update(names)
        header = image.OPTIONAL_HEADER
        return Binary(image.FILE_HEADER.Machine, (header.MajorLinkerVersion, header.MinorLinkerVersion), imports)


def exports_of(path: Path) -> set[bytes]:
    with pefile.PE(data=path.read_bytes(), fast_load=True, max_symbol_exports=_MOST_EXPORTS) as image:
        image.parse_data_directories(_EXPORTS)
        directory = getattr(image, "DIRECTORY_ENTRY_EXPORT", None)
        return {symbol.name for symbol in directory.symbols} if directory else set()
