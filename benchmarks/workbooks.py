"""Time and memory to write and read networks, and to refuse those that are past a limit.

python benchmarks/workbooks.py [growth | limits]
"""

import argparse
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

from measuring import Measured, in_fresh_process, measure
from xlsxwriter.utility import xl_col_to_name

from pfscm_engine import InputError, Network, example, write_network
from pfscm_engine.data import limits
from pfscm_engine.data.sheets import sheets_of
from pfscm_engine.examples.case_study import case_study
from pfscm_engine.excel.books.book import LAST_ROW
from pfscm_engine.excel.network_reader import open_workbook

MULTIPLES = (1, 3, 10)


def read(path: Path) -> str:
    try:
        return f"opens with {len(open_workbook(path).all_problems())} problems"
    except InputError as error:
        return str(error.problems[0])


def write_case_study(multiple: int, path: Path) -> Measured:
    return measure(write_network, case_study(multiple), path)


def growth(folder: Path) -> None:
    print("| Case study × | Write s | Write CPU s | Read and check s | CPU s | Peak MB |\n|---|---|---|---|---|---|")
    for multiple in MULTIPLES:
        path = folder / f"case-study-{multiple}.xlsx"
        written = in_fresh_process(write_case_study, multiple, path).result
        assert isinstance(written, Measured)
        opened = in_fresh_process(read, path)
        assert opened.result == "opens with 0 problems", opened.result
        print(f"| {multiple} | {written.seconds:.2f} | {written.cpu_seconds:.2f} | {_figures(opened)} |", flush=True)


def past_limits(folder: Path) -> None:
    starter, sixty_months = example("starter"), Network.from_rows([f"Month {month}" for month in range(1, 61)], {})
    files: dict[str, Callable[[Path], None]] = {
        "Formatted to the last row": lambda path: _with_rows(path, starter, "Farms", _formatted_rows()),
        "20,001 farms, 60 months": lambda path: _with_rows(path, sixty_months, "Farms", _filled_rows(20_001, 64)),
        "100,000 farms, 60 months": lambda path: _with_rows(path, sixty_months, "Farms", _filled_rows(100_000, 64)),
        "Too many cells": lambda path: _with_rows(
            path, sixty_months, "Farm minimum", _filled_rows(limits.MOST_CELLS // 62 + 1, 62)
        ),
        "Too large unpacked": lambda path: _with_rows(
            path, starter, "Farms", [b" " * 1_000_000] * (limits.MOST_UNPACKED_BYTES // 1_000_000)
        ),
    }
    print("| Workbook | Seconds | CPU s | Peak MB | Answer |\n|---|---|---|---|---|")
    for name, make in files.items():
        make(folder / "limit.xlsx")
        opened = in_fresh_process(read, folder / "limit.xlsx")
        print(f"| {name} | {_figures(opened)} | {opened.result} |", flush=True)


def _figures(run: Measured) -> str:
    return f"{run.seconds:.2f} | {run.cpu_seconds:.2f} | {run.peak_megabytes}"


def _formatted_rows() -> Iterator[bytes]:
    for row in range(100, LAST_ROW + 1):
        yield b'<row r="%d" s="1" customFormat="1"><c r="A%d" s="1"/><c r="B%d" s="1"/></row>' % (row, row, row)


def _filled_rows(count: int, width: int) -> Iterator[bytes]:
    cells = "".join(f'<c r="{xl_col_to_name(column)}@"><v>@.{column}</v></c>' for column in range(width))
    pattern = f'<row r="@">{cells}</row>'.encode()
    return (pattern.replace(b"@", b"%d" % row) for row in range(2, count + 2))


def _with_rows(path: Path, network: Network, sheet: str, rows: Iterable[bytes]) -> None:
    """Saves the network with these rows of XML at the end of one sheet."""
    plain = path.with_stem("plain")
    write_network(network, plain)
    part = f"xl/worksheets/sheet{list(sheets_of(network.format_version)).index(sheet) + 1 + bool(network.notes)}.xml"
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            head, end, tail = source.read(name).partition(b"</sheetData>")
            with target.open(name, "w") as stream:
                stream.write(head)
                stream.writelines(rows if name == part else ())
                stream.write(end + tail)


def main() -> None:
    parts = {"growth": growth, "limits": past_limits}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", nargs="?", choices=parts, help="only this part")
    chosen = parser.parse_args().part
    with tempfile.TemporaryDirectory() as folder:
        for name in [chosen] if chosen else parts:
            parts[name](Path(folder))
            print()


if __name__ == "__main__":
    main()
