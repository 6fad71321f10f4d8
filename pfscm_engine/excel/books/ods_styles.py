"""What the styles of an .ods file say about its cells and sheets."""

from dataclasses import dataclass
from xml.parsers import expat

from pfscm_engine.excel.books.number_formats import plain_number_reader
from pfscm_engine.excel.books.package import CHUNK, Package
from pfscm_engine.excel.grid import Flagged, Kept, Raw

_KEPT_COLOURS: dict[str, type[Kept]] = {"#ff0000": Flagged, "#000000": Kept}


@dataclass
class _Style:
    """A cell's or sheet's style, or the number format that one refers to."""

    is_for_text: bool
    number_format: str = ""
    for_positive: str = ""
    colour: str = ""
    label: str = ""
    digits: int = 0
    divisor: int = 1
    hidden: bool = False


class OdsStyles:
    def __init__(self, package: Package) -> None:
        self._styles: dict[str, _Style] = {}
        self._style = self._none = _Style(False)
        for part in ("styles.xml", "content.xml"):
            if part in package:
                self._read(package, part)

    def hides(self, name: str) -> bool:
        return self._named(name).hidden

    def applied(self, name: str, value: Raw) -> Raw:
        """The value, with what the named style adds to its meaning."""
        shown = self._named(self._named(name).number_format)
        if type(value) is str and shown.is_for_text and shown.for_positive and shown.colour in _KEPT_COLOURS:
            return _KEPT_COLOURS[shown.colour](value)
        if type(value) is float and shown is not self._none:
            shown = self._styles.get(shown.for_positive, shown)
            if reader := plain_number_reader(shown.digits, shown.label, shown.divisor):
                return reader(value)
        return value

    def _named(self, name: str) -> _Style:
        return self._styles.get(name, self._none)

    def _read(self, package: Package, part: str) -> None:
        self._in_label = self._past_styles = False
        self._style = _Style(False)
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.CharacterDataHandler = self._start, self._characters
        with package.open(part) as stream:
            while not self._past_styles and (chunk := stream.read(CHUNK)):
                parser.Parse(chunk)

    def _start(self, name: str, entry: dict[str, str]) -> None:
        self._in_label = name == "number:text"
        if name.endswith(("-style", ":style")) and "style:name" in entry:
            self._style = _Style(name == "number:text-style", entry.get("style:data-style-name", ""))
            self._styles[entry["style:name"]] = self._style
        elif name == "style:map":
            self._style.for_positive = self._style.for_positive or entry.get("style:apply-style-name", "")
        elif name == "style:text-properties":
            self._style.colour = entry.get("fo:color", "").lower()
        elif name == "style:table-properties":
            self._style.hidden = entry.get("table:display") == "false"
        elif name == "number:number":
            self._style.divisor = int(float(entry.get("number:display-factor", 1)))
            if entry.get("number:decimal-places") == "0":
                self._style.digits = min(int(entry.get("number:min-integer-digits", 0)), 255)
        elif name == "table:table":
            self._past_styles = True

    def _characters(self, text: str) -> None:
        if self._in_label:
            self._style.label += text
