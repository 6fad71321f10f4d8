"""What the styles of an .xlsx file say about its cells."""

from dataclasses import dataclass, field

from pfscm_engine.excel.books.number_formats import NumberReader, number_reader, text_reader
from pfscm_engine.excel.books.package import Package
from pfscm_engine.excel.grid import Kept

_BUILT_IN_FORMATS = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59), *range(71, 82)), "yyyy"),
}


@dataclass
class Styles:
    """By the style's number, as a cell gives it."""

    number_readers: dict[str, NumberReader] = field(default_factory=dict)
    text_readers: dict[str, type[Kept]] = field(default_factory=dict)
    coloured: set[str] = field(default_factory=set)
    struck: set[str] = field(default_factory=set)


def read_styles(package: Package, part: str, from_1904: bool) -> Styles:
    formats = dict(_BUILT_IN_FORMATS)
    fonts: list[bool] = []
    fills: list[bool] = []
    cell_styles = []
    # Fonts and fills come before the cells' styles. Those that come after belong to conditional formats.
    for parent, name, entry in package.elements(part, "numFmt", "font", "strike", "fill", "patternFill", "xf"):
        if parent == "numFmts":
            formats[int(entry["numFmtId"])] = entry.get("formatCode", "")
        elif parent == "cellXfs":
            cell_styles.append(entry)
        elif name in ("font", "fill"):
            (fonts if name == "font" else fills).append(False)
        elif name == "strike" and fonts:
            fonts[-1] = entry.get("val") not in ("0", "false")
        elif name == "patternFill" and fills:
            fills[-1] = entry.get("patternType") == "solid"

    styles = Styles()
    struck, solid = ({str(index) for index, flag in enumerate(flags) if flag} for flags in (fonts, fills))
    for index, entry in enumerate(cell_styles):
        style, code = str(index), formats.get(int(entry.get("numFmtId", 0)), "")
        if kept := text_reader(code):
            styles.text_readers[style] = kept
        elif reader := number_reader(code, from_1904):
            styles.number_readers[style] = reader
        if entry.get("fontId") in struck:
            styles.struck.add(style)
        if entry.get("fillId") in solid:
            styles.coloured.add(style)
    return styles
