"""Workbooks in .xlsx and .xlsm files."""

import zipfile
from collections.abc import Iterable
from functools import cached_property
from xml.parsers import expat

from pfscm_engine.data.limits import MOST_CELLS
from pfscm_engine.excel.books.book import AddRow, Book
from pfscm_engine.excel.books.package import CHUNK, Package, local
from pfscm_engine.excel.books.xlsx_features import file_features, sheet_features
from pfscm_engine.excel.books.xlsx_scan import count_values
from pfscm_engine.excel.books.xlsx_sheet import SheetParser, unescape
from pfscm_engine.excel.books.xlsx_styles import Styles, read_styles
from pfscm_engine.excel.grid import Grid

_YES = ("1", "true")


class XlsxBook(Book):
    def __init__(self, archive: zipfile.ZipFile) -> None:
        super().__init__()
        self._package = package = Package(archive)
        self._main_part = main = dict(package.links("").values())["officeDocument"]
        links = package.links(main)
        self._shared_parts = dict(links.values())
        self._sheet_parts: dict[str, str] = {}
        self._from_1904 = self._never_calculated = False
        self.extras, self.properties = package.extras(), package.custom_properties()
        for _, name, entry in package.elements(main, "sheet", "workbookPr", "calcPr", "definedName"):
            if name == "workbookPr":
                self._from_1904 |= entry.get("date1904") in _YES
            elif name == "calcPr":
                self._never_calculated = entry.get("fullCalcOnLoad") in _YES
                self.calculated_by_hand = entry.get("calcMode") == "manual"
            elif name == "definedName":
                if not entry["name"].startswith("_xl") and "named ranges" not in self.extras:
                    self.extras.append("named ranges")
            elif entry.get("id") in links and links[entry["id"]][0] == "worksheet":
                title = unescape(entry["name"])
                self._sheet_parts[title] = links[entry["id"]][1]
                if entry.get("state", "visible") != "visible":
                    self.hidden.add(title)
        self.titles = list(self._sheet_parts)

    def features(self) -> list[str]:
        with self.guard():
            found = file_features(self._package, self._main_part, self.properties)
            for title, part in self._sheet_parts.items():
                found += [f"{what} on {title}" for what in sheet_features(self._package, part, self.properties)]
        return found

    def _least_cells(self, titles: Iterable[str], /) -> int:
        parts = [self._sheet_parts[title] for title in titles]
        if sum(map(self._package.size, parts)) < MOST_CELLS * len("<c><v>1</v></c>"):
            return 0
        count = 0
        for part in parts:
            with self._package.open(part) as stream:
                count += count_values(stream)
        return count

    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        parser = SheetParser(grid, add_row, self._strings, self._styles)
        with self._package.open(self._sheet_parts[grid.title]) as stream:
            parser.parse(stream, self._never_calculated)

    @cached_property
    def _styles(self) -> Styles:
        part = self._shared_parts.get("styles")
        return read_styles(self._package, part, self._from_1904) if part else Styles()

    @cached_property
    def _strings(self) -> list[str]:
        strings: list[str] = []
        pieces: list[str] = []
        parser = expat.ParserCreate()
        phonetic = False

        def start(name: str, _: dict[str, str]) -> None:
            nonlocal phonetic
            phonetic |= local(name) == "rPh"
            parser.CharacterDataHandler = pieces.append if local(name) == "t" and not phonetic else None

        def end(name: str) -> None:
            nonlocal phonetic
            parser.CharacterDataHandler = None
            if local(name) == "si":
                strings.append(unescape("".join(pieces)))
                pieces.clear()
                self.count_cells(1)
            phonetic &= local(name) != "rPh"

        parser.StartElementHandler, parser.EndElementHandler, parser.buffer_text = start, end, True
        if self._shared_parts.get("sharedStrings", "") in self._package:
            with self._package.open(self._shared_parts["sharedStrings"]) as stream:
                while chunk := stream.read(CHUNK):
                    parser.Parse(chunk)
            parser.Parse(b"", True)
        return strings
