"""Reads and writes the results beside a workbook, on a worker. A file that this window has not read is never lost."""

import itertools
import logging
import os
from dataclasses import dataclass, field
from pathlib import Path

from pfscm_desktop.document.workspace import WorkbookFile, digest_if_readable
from pfscm_engine import InputError, Network
from pfscm_engine.facade.scenarios import Results, results_path

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class OpenedResults:
    results: Results = field(default_factory=Results)
    file: WorkbookFile | None = None
    trouble: str = ""
    """Why results that were saved are not here."""


def open_results(workbook: Path, network: Network) -> OpenedResults:
    from pfscm_engine.facade.files import read_results, results_named_in  # Would slow the launch.

    path, lacking = results_path(workbook), "The network is whole, but has no plans, and no months are kept."
    if not os.path.lexists(path):
        if not (name := results_named_in(workbook)):
            return OpenedResults()
        way_out = "Copy it into this folder" + f' as "{path.name}"' * (name != path.name)
        fault = f'{workbook.name} was saved with its results in "{name}", which were not found.'
        return OpenedResults(trouble=f"{fault} {lacking} {way_out}, then open the network again.")
    digest = digest_if_readable(path)
    try:
        return OpenedResults(read_results(path, network), WorkbookFile(path, digest))
    except InputError as error:
        return OpenedResults(trouble=f"{error} {lacking}")
    except Exception as error:  # Nothing in the results may keep the network from opening.
        _log.exception("The results in %s could not be rebuilt.", path)
        return OpenedResults(trouble=f'"{path.name}" could not be opened: {error!r}. {lacking}')


def save_results(
    results: Results, network: Network, workbook: Path, last_seen: WorkbookFile | None
) -> tuple[WorkbookFile | None, Path | None]:
    """Returns the file if one was written, and the new name of any other results that were in its place."""
    from pfscm_engine.facade.files import write_results  # Would slow the launch.

    path, aside = results_path(workbook), None
    is_ours = last_seen is not None and last_seen == WorkbookFile(path, digest_if_readable(path))
    if not is_ours and os.path.lexists(path):
        names = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
        try:
            aside = path.rename(next(name for name in names if not os.path.lexists(name)))
        except OSError as error:
            fault = f'"{path.name}" holds other results, and is in use or in a read-only folder.'
            raise OSError(f"{fault} Try again, or save somewhere else.") from error
    if not (results or is_ours):
        return None, aside
    try:
        write_results(results, network, path)
    except Exception as error:
        if aside:
            aside.rename(path)
        if isinstance(error, OSError):
            raise
        # As an OSError it leads to the usual question, so that the window can still be closed.
        _log.exception("The results could not be packed.")
        raise OSError(f"PFSCM failed on them, through no fault of yours: {error!r}") from error
    return WorkbookFile(path, digest_if_readable(path)), aside
