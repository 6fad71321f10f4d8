"""Works out, on a worker, what importing a file would do. Nothing here touches a widget."""

from dataclasses import dataclass, replace
from pathlib import Path

from pfscm_engine import InputError, Network, Problem, check_network
from pfscm_engine.data.problems import Severity
from pfscm_engine.excel import table_import
from pfscm_engine.excel.table_import import ColumnMapping, Imported, Source

SHOWN_ROWS = 40


@dataclass(frozen=True)
class Reading:
    """How to read the file. None leaves a choice to the file itself."""

    title: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    turned: bool = False
    header_row: int | None = None


@dataclass(frozen=True)
class Sample:
    source: Source
    top: list[list[str]]
    guess: ColumnMapping


@dataclass(frozen=True)
class Trial:
    imported: Imported | None
    """None if the import is refused."""
    problems: tuple[Problem, ...]
    """Why it is refused, or else the errors that it would bring and the file's warnings."""


def read_sample(path: Path, reading: Reading, network: Network, sheet: str) -> Sample:
    source = table_import.read_source(path, reading.title, reading.encoding, reading.delimiter)
    source = source.transposed() if reading.turned else source
    guess = table_import.guess_mapping(source, network, sheet, reading.header_row)
    return Sample(source, source.preview(guess.header_row + SHOWN_ROWS), guess)


def try_import(network: Network, sheet: str, source: Source, mapping: ColumnMapping, update: bool) -> Trial:
    try:
        imported = table_import.import_table(network, sheet, source, mapping, update)
    except InputError as error:
        return Trial(None, error.problems)
    told = {(problem.sheet, problem.message) for problem in check_network(network)}
    in_file = {problem.message for problem in imported.problems}
    brought = [
        replace(problem, place=f"Afterwards, {problem.place or 'the network'}")
        for problem in check_network(imported.network)
        if problem.severity is Severity.ERROR
        and (problem.sheet, problem.message) not in told
        and problem.message not in in_file
    ]
    return Trial(imported, (*brought, *imported.problems))
