"""Writes and reads the results file. It lies beside the workbook, so that nothing in it can harm the network.

It is gzipped JSON, a line for each table and plan: one long line would hold the GIL too long. gzip's checksum finds
any damage.
"""

import gzip
import json
import zlib
from collections import defaultdict
from pathlib import Path
from typing import Any

from pfscm_engine.data.limits import MOST_UNPACKED_BYTES
from pfscm_engine.data.network import Network
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.atomic import replacing
from pfscm_engine.excel.windows_files import open_shared
from pfscm_engine.saved.packing import Packer
from pfscm_engine.saved.results import Results
from pfscm_engine.saved.unpacking import Unpacker

FORMAT = 1

_DAMAGE = (gzip.BadGzipFile, zlib.error, EOFError, ValueError, TypeError, LookupError, AttributeError, RecursionError)


def write_results(results: Results, network: Network, path: Path) -> None:
    """Saves a network's results. Raises SaveError, and leaves any earlier file whole, if it cannot."""
    packer = Packer(network)
    lines: list[tuple[str, Any]] = [("format", FORMAT), ("results", packer.results(results))]
    lines += [(kind, thing) for kind, things in packer.shared.items() for thing in things]
    with replacing(path) as temporary, temporary.open("wb") as file, gzip.GzipFile("", "wb", 3, file) as packed:
        for line in lines:
            text = json.dumps(line, separators=(",", ":"), default=lambda numbers: numbers.tolist())
            packed.write(text.encode() + b"\n")


def read_results(path: Path, network: Network) -> Results:
    """Reads the results that were saved with a network, which may have changed since. Raises InputError."""
    lines: dict[str, list[Any]] = defaultdict(list)
    try:
        with open_shared(path) as file, gzip.GzipFile(fileobj=file) as packed:
            text = packed.read(MOST_UNPACKED_BYTES + 1)
        if len(text) > MOST_UNPACKED_BYTES:
            raise InputError(f'"{path.name}" is too large to open.')
        for kind, thing in map(json.loads, text.splitlines()):
            if kind == "format" and thing > FORMAT:
                raise InputError(f'"{path.name}" was saved by a newer PFSCM. Open it with that version.')
            lines[kind].append(thing)
        return Unpacker(lines, network).results(lines["results"][0])
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f'"{path.name}" is damaged. Go back to an earlier copy of it, or run again.') from error
    except OSError as error:
        way_out = "Check that you may open it, then open the network again."
        raise InputError(f'"{path.name}" cannot be read: {error.strerror or error}. {way_out}') from error
