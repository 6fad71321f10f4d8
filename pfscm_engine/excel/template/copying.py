"""Makes the copy of a template that holds a result."""

import io
import re
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from openpyxl.utils import quote_sheetname
from openpyxl.workbook.properties import CalcProperties

from pfscm_engine.data.parsing.names import fold_title
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.atomic import write_bytes
from pfscm_engine.excel.report_sheet import COVER_MARK, GUIDE_HEADERS
from pfscm_engine.excel.template.drawings import CopyWriter, DrawingSource
from pfscm_engine.excel.template.references import References
from pfscm_engine.excel.template.sheets import SheetRefresher, first_headers, has_our_footer, is_blank, value_at
from pfscm_engine.excel.template.source import MACRO_SUFFIX, Template, drawing_parts, load_book, package_of
from pfscm_engine.excel.workbook_kind import OUR_PREFIX
from pfscm_engine.reports.tables import PRODUCTION, SITES

_LONGEST_TITLE = 31


@dataclass(frozen=True)
class FilledCopy:
    """A copy that is ready to save."""

    template: Template
    content: bytes
    losses: tuple[str, ...]
    """What any copy of this template lacks."""
    warnings: tuple[str, ...]
    """What this result changes for the company's own cells."""

    def save(self, path: Path) -> None:
        check_copy_name(self.template, path)
        write_bytes(path, self.content)


def check_copy_name(template: Template, out: Path) -> None:
    """Raises InputError unless a copy may be written to `out`."""
    with suppress(OSError):
        if out.samefile(template.path):
            raise InputError(
                f'"{out.name}" is the template itself, which is never changed. Give the copy another name.'
            )
    if out.suffix.lower() not in (".xlsx", template.suffix):
        raise InputError(f'"{out.name}" does not end in {template.suffix}, as a copy of "{template.path.name}" must.')


def fill_copy(template: Template, writer: Callable[[Path], object], out: Path) -> FilledCopy:
    """Returns the template with the sheets that `writer` writes. Nothing is saved: `out` only says what it will be."""
    check_copy_name(template, out)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        writer(path := Path(folder, "result.xlsx"))
        written = path.read_bytes()
    try:
        content, warnings = _filled(template, written, with_macros=out.suffix.lower() == MACRO_SUFFIX)
    except InputError:
        raise
    except Exception as error:  # openpyxl reads some things that it cannot write.
        raise template.failure(error) from error
    return FilledCopy(template, content, tuple(template.losses(out)), warnings)


def _filled(template: Template, written: bytes, *, with_macros: bool) -> tuple[bytes, tuple[str, ...]]:
    fresh, book = load_book(written), template.load(with_macros=with_macros)
    listed, warnings = _listed_in_guide(book), list[str]()
    homes = {sheet.title: _home_of(sheet, book, listed, warnings) for sheet in fresh}
    refreshers = {home.title: SheetRefresher(home, fresh[title]) for title, home in homes.items()}
    for sheet in _left_over(book, fresh, listed, set(refreshers)):
        refreshers[sheet.title] = SheetRefresher(sheet, None)
    changes = {title: change for title, refresher in refreshers.items() if (change := refresher.refresh())}
    references = References(changes)
    references.follow_all(book)
    for title, change in changes.items():
        refreshers[title].fit_additions(change)
    _attach_drawings(book, template, written, {title: home.title for title, home in homes.items()}, references)
    _drop_loose_ends(book)
    content = io.BytesIO()
    CopyWriter(book, content).save()
    warnings += [warning for refresher in refreshers.values() for warning in refresher.warnings]
    return content.getvalue(), (*warnings, *references.warnings())


def _listed_in_guide(book: Any) -> set[str]:
    """Returns the tables that the last export into this workbook wrote."""
    guides = [sheet for sheet in book.worksheets if first_headers(sheet) == GUIDE_HEADERS]
    return {str(value_at(guide, row, 1)) for guide in guides for row in range(2, guide.max_row + 1)}


def _is_ours(sheet: Any, fresh: Any, listed: set[str]) -> bool:
    """Tells a sheet that we wrote, or a blank one that waits for us, from the company's own of the same name."""
    if not hasattr(sheet, "_cells"):
        return False
    own, ours = first_headers(sheet), first_headers(fresh)
    if is_blank(sheet) or own == ours or (own[0].startswith(COVER_MARK) and ours[0].startswith(COVER_MARK)):
        return True
    if own[0] == ours[0]:
        return fresh.title in listed or has_our_footer(sheet)
    is_heading = [cell.coordinate for cell in sheet._cells.values() if cell.value is not None] == ["A1"]
    return not fresh.freeze_panes and is_heading and (bool(listed) or has_our_footer(sheet))


def _home_of(fresh: Any, book: Any, listed: set[str], warnings: list[str]) -> Any:
    """Returns the template's sheet for one of ours, which it adds if need be."""
    sheets = {fold_title(title): book[title] for title in book.sheetnames}
    spare = f"{OUR_PREFIX}{fresh.title}"[:_LONGEST_TITLE]
    if fold_title(spare) in sheets:
        return sheets[fold_title(spare)]
    sheet = sheets.get(fold_title(fresh.title))
    if sheet is None:
        return book.create_sheet(fresh.title)
    if _is_ours(sheet, fresh, listed):
        return sheet
    warnings.append(f'The sheet "{sheet.title}" is your own, and is kept. Ours of that name is "{spare}".')
    return book.create_sheet(spare)


def _left_over(book: Any, fresh: Any, listed: set[str], refreshed: set[str]) -> list[Any]:
    """Returns our tables that the result lacks, such as last month's Shortfall, which must not pass for today's."""
    is_same_kind = (PRODUCTION in listed) == (PRODUCTION in fresh)
    found = []
    for sheet in book.worksheets:
        title = sheet.title.removeprefix(OUR_PREFIX)
        if sheet.title in refreshed or f"{OUR_PREFIX}{title}" in set(book.sheetnames) - {sheet.title}:
            continue
        is_plan_table = PRODUCTION in fresh and title in ("Shortfall", "Causes", "Broken rules", SITES)
        if (title in listed and is_same_kind) or (is_plan_table and has_our_footer(sheet)):
            found.append(sheet)
    return found


def _attach_drawings(
    book: Any, template: Template, written: bytes, titles: dict[str, str], references: References
) -> None:
    own_package, our_package = template.package, package_of(written)
    own = drawing_parts(own_package)
    ours = {titles[title]: part for title, part in drawing_parts(our_package).items()}

    def renamed(cells: str) -> str:
        title = re.sub("^'|'$", "", cells.rpartition("!")[0])
        return f"{quote_sheetname(titles.get(title, title))}!{cells.rpartition('!')[2]}"

    for title in book.sheetnames:
        sheet = book[title]
        sheet._charts, sheet._images = [], []
        if title in own:
            follow = partial(references.follow, place=f'a chart on "{title}"')
            sheet._charts.append(DrawingSource(own_package, own[title], follow, without_ours=title in ours))
        if title in ours:
            sheet._charts.append(DrawingSource(our_package, ours[title], renamed))


def _drop_loose_ends(book: Any) -> None:
    """Removes links to parts that the copy lacks, over which Excel would refuse it, and has formulas worked out."""
    book.template = False
    book.calculation = book.calculation or CalcProperties()
    book.calculation.fullCalcOnLoad = True
    for link in book._external_links:
        if link.externalBook:
            link.file_link.Id = link.externalBook.id
    for sheet in book.worksheets:
        sheet.page_setup.id = None
        sheet._pivots = [pivot for pivot in sheet._pivots if pivot.cache.cacheSource.type != "external"]
        for table in sheet.tables.values():
            table.tableType = table.connectionId = None
            for column in table.tableColumns:
                column.queryTableFieldId = column.uniqueName = column.xmlColumnPr = None
