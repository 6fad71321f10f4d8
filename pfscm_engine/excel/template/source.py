"""Reads a template, and lists what openpyxl would not write back."""

import io
import re
import warnings
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import openpyxl
from openpyxl.packaging.relationship import get_rels_path

from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import explaining_failures, open_book, open_file
from pfscm_engine.excel.books.package import Package
from pfscm_engine.excel.books.xlsx import XlsxBook

MACRO_SUFFIX = ".xlsm"

_NETWORK_SHEETS = {"farms", "products", "settings"}
_LOST_PARTS = {
    "slicers/": "its slicers",
    "timelines/": "its timelines",
    "connections.xml": "its data connections and queries: their cells keep their last values",
    "model/": "its data model, and the pivot tables on it",
    "threadedcomments/": "its threaded comments, which become plain notes",
    "xl/metadata.xml": "the spilling of formulas such as FILTER, which keep their present size",
    "richdata/": "its pictures inside cells, and linked data types",
    "macrosheets/": "its Excel 4 macro sheets",
    "webextensions/": "its add-in panes",
    "labelinfo.xml": "its sensitivity label",
    "_xmlsignatures/": "its digital signature",
    "revisions/": "its tracked changes",
    "xmlmaps.xml": "its XML maps",
}
_LOST_ELEMENTS = {
    rb"<\w+:sparklineGroup\b": "the sparklines",
    rb"<\w+:conditionalFormattings\b": "the newer conditional formats, such as those that read another sheet,",
    rb"<\w+:dataValidations\b": "the drop-down lists and validation rules that read another sheet",
    rb"<controls\b": "the buttons and other controls",
    rb"<oleObjects\b": "the embedded files",
    rb"<legacyDrawingHF\b": "the pictures in the header or footer",
    rb"<picture\b": "the background picture",
    rb"<protectedRanges\b": "the ranges that may be edited under protection",
    rb"<customSheetViews\b": "the custom views",
    rb"<legacyDrawing\b": "the size and fonts of notes",
}


@dataclass(frozen=True)
class Template:
    """The company's workbook as it was when read, so that it may be open in Excel, or change, during a run."""

    path: Path
    content: bytes

    @classmethod
    def read(cls, path: Path) -> "Template":
        """Raises InputError for a file that cannot serve."""
        with open_book(path) as book:
            if not isinstance(book, XlsxBook):
                raise InputError(f'"{path.name}" cannot be a template. Save it in Excel as an .xlsx or .xlsm file.')
            if {title.strip().casefold() for title in book.titles} >= _NETWORK_SHEETS:
                raise InputError(
                    f'"{path.name}" holds a network, whose sheets would be mixed with the result\'s. '
                    "Keep your own sheets in another workbook, and use that as the template."
                )
        with explaining_failures(path), open_file(path) as file:
            template = cls(path, file.read())
        template.load()
        return template

    @property
    def package(self) -> Package:
        return package_of(self.content)

    @property
    def titles(self) -> list[str]:
        return list(sheet_parts(self.package))

    @property
    def has_macros(self) -> bool:
        return "xl/vbaProject.bin" in self.package

    @property
    def suffix(self) -> str:
        """The suffix under which a copy loses least."""
        return MACRO_SUFFIX if self.has_macros or self.path.suffix.lower() == MACRO_SUFFIX else ".xlsx"

    def load(self, *, with_macros: bool = False) -> Any:
        try:
            return load_book(self.content, with_macros=with_macros)
        except Exception as error:  # openpyxl raises all kinds on a part that it does not know.
            raise self.failure(error) from error

    def failure(self, error: Exception) -> InputError:
        way_out = "Save it again in Excel as an ordinary workbook, or export without it."
        return InputError(f'"{self.path.name}" cannot be copied ({error}). {way_out}')

    def losses(self, out: Path) -> list[str]:
        """Says what a copy at `out` would lack, whatever result goes into it."""
        package, parts = self.package, [name.lower() for name in zipfile.ZipFile(io.BytesIO(self.content)).namelist()]
        lost = [what for mark, what in _LOST_PARTS.items() if any(mark in part for part in parts)]
        if self.has_macros and out.suffix.lower() != MACRO_SUFFIX:
            lost.insert(0, f"its macros, unless its name ends in {MACRO_SUFFIX}")
        for title, part in sheet_parts(package).items():
            after_cells = package.open(part).read().rpartition(b"sheetData")[2]
            lost += [f'{what} on "{title}"' for mark, what in _LOST_ELEMENTS.items() if re.search(mark, after_cells)]
        return [f'The copy of "{self.path.name}" will not keep {what}.' for what in lost]


def package_of(content: bytes) -> Package:
    return Package(zipfile.ZipFile(io.BytesIO(content)))


def load_book(content: bytes, *, with_macros: bool = False) -> Any:
    with warnings.catch_warnings(action="ignore"):  # `losses` says these in a planner's words.
        return openpyxl.load_workbook(io.BytesIO(content), keep_vba=with_macros, rich_text=True)


def sheet_parts(package: Package) -> dict[str, str]:
    """Returns each sheet's part, by its title."""
    links = package.links(main := package.main_part())
    return {
        sheet.get("name", ""): links[link][1]
        for sheet in package.tree(main).iterfind("{*}sheets/{*}sheet")
        for key, link in sheet.attrib.items()
        if key.endswith("}id") and link in links and links[link][1] in package
    }


def drawing_parts(package: Package) -> dict[str, str]:
    """Returns the part with each sheet's charts, pictures and shapes, by the sheet's title."""
    return {
        title: target
        for title, part in sheet_parts(package).items()
        if get_rels_path(part) in package
        for kind, target in package.links(part).values()
        if kind == "drawing" and target in package
    }
