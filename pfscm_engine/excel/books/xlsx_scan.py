"""Quick looks at a sheet's XML as bytes, which spare the parser most of a large sheet."""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from pfscm_engine.excel.books.package import CHUNK

_ROW_START = b'<row r="'
_PLAIN_ROW = re.compile(rb'<row r="(\d+)"((?: [\w:]+="[^"<>&]*")*)>(.*)</row>', re.DOTALL)
_PLAIN_CELL = re.compile(
    r'<c r="([A-Z]+)\d+"(?: s="(\d+)")?(?: t="(n|s|inlineStr)")?'
    r"(?: ?/>|><v>([-+.\deE]+)</v></c>|><is><t>([^<&\r]+)</t></is></c>)|(.)",
    re.DOTALL,
)
_EMPTY_VALUES = (b"<v></v>", b"<is></is>", b"<t></t></is>", b"<t/></is>")


class PlainRow(NamedTuple):
    number: int
    hidden: bool
    cells: list[tuple[str, str, str, str, str, str]]
    """Column letters, style, type, value and inline text, then an empty string."""


def pieces(stream: IO[bytes]) -> Iterator[bytes]:
    """The sheet's XML, cut where rows start, less the long runs of rows that hold only formatting."""
    rest = b""
    while chunk := stream.read(CHUNK):
        chunk = rest + chunk
        first, last = chunk.find(_ROW_START), chunk.rfind(_ROW_START)
        if last <= 0:
            rest = b""
            yield chunk
            continue
        yield chunk[:first]
        if any(chunk.find(mark, first, last) >= 0 for mark in (b"v>", b"is>", b"<f")):
            yield from (_ROW_START + row for row in chunk[first:last].split(_ROW_START)[1:])
        rest = chunk[last:]
    yield rest


def plain_row(piece: bytes) -> PlainRow | None:
    """The row, if the piece is one whole row of nothing but numbers and simple texts."""
    if b"<f" in piece or not piece.isascii() or not (row := _PLAIN_ROW.fullmatch(piece)):
        return None
    cells = _PLAIN_CELL.findall(row[3].decode())
    if any(cell[5] for cell in cells):
        return None
    return PlainRow(int(row[1]), bool(re.search(rb' (?:hidden="(?:1|true)"|ht="0")', row[2])), cells)


def count_values(stream: IO[bytes]) -> int:
    """Roughly how many cells are filled. It errs on the low side."""
    count = 0
    while chunk := stream.read(16 * CHUNK):
        count += chunk.count(b"</v>") + chunk.count(b"</is>") - sum(map(chunk.count, _EMPTY_VALUES)) - 1
    return max(count, 0)
