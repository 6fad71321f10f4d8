"""Reads .xlsx and .xlsm files."""

from collections.abc import Iterable
from functools import cached_property
from xml.etree.ElementTree import iterparse

from openpyxl.styles.numbers import NumberFormatList
from openpyxl.utils.escape import unescape

from pfscm_engine.data.limits import MOST_CELLS
from pfscm_engine.excel.books.book import AddRow, Book
from pfscm_engine.excel.books.number_formats import BUILT_IN_FORMATS, number_reader, text_reader
from pfscm_engine.excel.books.package import YES, Package, parsed
from pfscm_engine.excel.books.xlsx_features import file_features, sheet_features
from pfscm_engine.excel.books.xlsx_sheet import CellStyles, SheetParser, count_values, rich_text
from pfscm_engine.excel.grid import Grid


class XlsxBook(Book):
    def __init__(self, package: Package, main_part: str) -> None:
        super().__init__()
        self._package, self._main_part = package, main_part
        self.extras, self.properties = package.extras(), package.custom_properties()
        # Not openpyxl's WorkbookPackage, which loses a Strict file's sheets and takes no fullCalcOnLoad for a yes.
        root, links = package.tree(main_part), package.links(main_part)
        options = {key: value for entry in root for key, value in entry.attrib.items()}
        self._from_1904, self._never_calculated = options.get("date1904") in YES, options.get("fullCalcOnLoad") in YES
        self.calculated_by_hand = options.get("calcMode") == "manual"
        if any(not name.attrib["name"].startswith("_xl") for name in root.iterfind(".//{*}definedName")):
            self.extras.append("named ranges")
        self._shared_parts = dict(links.values())
        self._sheet_parts: dict[str, str] = {}
        for sheet in root.iterfind("{*}sheets/{*}sheet"):
            link = next((value for key, value in sheet.attrib.items() if key.endswith("}id")), "")
            if link in links and links[link][0] == "worksheet":
                title = unescape(sheet.attrib["name"])
                self._sheet_parts[title] = links[link][1]
                if sheet.get("state", "visible") != "visible":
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
    def _styles(self) -> CellStyles:
        styles = CellStyles()
        if "styles" not in self._shared_parts:
            return styles
        root, formats = self._package.tree(self._shared_parts["styles"]), dict(BUILT_IN_FORMATS)
        for listed in root.iterfind("{*}numFmts"):
            formats |= {entry.numFmtId: entry.formatCode for entry in parsed(NumberFormatList, listed).numFmt}
        # Not openpyxl's Stylesheet, which refuses a whole file for an empty fill or a colour that it does not like.
        strikes = [font.find("{*}strike") for font in root.iterfind("{*}fonts/{*}font")]
        struck = {str(at) for at, strike in enumerate(strikes) if strike is not None and strike.get("val", "1") in YES}
        fills = enumerate(root.iterfind("{*}fills/{*}fill"))
        solid = {str(at) for at, fill in fills if fill.find("*[@patternType='solid']") is not None}
        for index, entry in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            style, code = str(index), formats.get(int(entry.get("numFmtId", 0)), "")
            if kept := text_reader(code):
                styles.text_readers[style] = kept
            elif reader := number_reader(code, self._from_1904):
                styles.number_readers[style] = reader
            if entry.get("fontId") in struck:
                styles.struck.add(style)
            if entry.get("fillId") in solid:
                styles.coloured.add(style)
        return styles

    @cached_property
    def _strings(self) -> list[str]:
        """Reads the shared strings. openpyxl's reader garbles a name such as _x0041_, and misses a Strict file's."""
        strings = []
        if (part := self._shared_parts.get("sharedStrings", "")) in self._package:
            with self._package.open(part) as stream:
                for _, entry in iterparse(stream):
                    if entry.tag.endswith("si"):
                        strings.append(unescape(rich_text(entry)))
                        self.count_cells(1)
                        entry.clear()
        return strings
