"""Workbooks in .xlsx and .xlsm files."""

import zipfile
from collections.abc import Callable
from functools import cached_property
from xml.parsers import expat

from pfscm_engine.excel.books.book import AddRow, Book, number_reader
from pfscm_engine.excel.books.package import CHUNK, Package, local
from pfscm_engine.excel.books.xlsx_sheet import SheetParser, Styles, unescape
from pfscm_engine.excel.grid import Grid, Raw, is_kept_format

_YES = ("1", "true")
_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)), "yyyy"),
}


class XlsxBook(Book):
    def __init__(self, archive: zipfile.ZipFile) -> None:
        super().__init__()
        self._package = package = Package(archive)
        main = dict(package.links("").values())["officeDocument"]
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

    def _fill(self, grid: Grid, add_row: AddRow) -> None:
        parser = SheetParser(grid, add_row, self._strings, self._styles)
        with self._package.open(self._sheet_parts[grid.title]) as stream:
            parser.parse(stream, self._never_calculated)

    @cached_property
    def _styles(self) -> Styles:
        readers: dict[str, Callable[[float], Raw]] = {}
        kept: set[str] = set()
        formats, count = dict(_BUILT_IN_FORMATS), 0
        if "styles" in self._shared_parts:
            for parent, _, entry in self._package.elements(self._shared_parts["styles"], "numFmt", "xf"):
                if parent == "numFmts":
                    formats[int(entry["numFmtId"])] = entry.get("formatCode", "")
                elif parent == "cellXfs":
                    code = formats.get(int(entry.get("numFmtId", 0)), "")
                    if is_kept_format(code):
                        kept.add(str(count))
                    elif reader := number_reader(code, self._from_1904):
                        readers[str(count)] = reader
                    count += 1
        return Styles(readers, kept)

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
