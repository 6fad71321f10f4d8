"""Reads the sheet or CSV file that a table is imported from, in the encodings and separators that Excel writes."""

import codecs
import csv
import io
import locale
import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from pfscm_engine.data.limits import MOST_CELLS, MOST_CSV_BYTES
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books import NotAWorkbook, explaining_failures, open_book, open_file
from pfscm_engine.excel.grid import Grid, Row, as_text

_PREVIEW_COLUMNS = 200
ENCODINGS = {
    "utf-8": "Unicode (UTF-8)",
    "utf-16": "Unicode (UTF-16)",
    "cp1252": "Western European (Windows 1252)",
    "cp1250": "Central European (Windows 1250)",
    "cp1251": "Cyrillic (Windows 1251)",
    "cp1253": "Greek (Windows 1253)",
    "cp1254": "Turkish (Windows 1254)",
    "cp1255": "Hebrew (Windows 1255)",
    "cp1256": "Arabic and Persian (Windows 1256)",
    "cp1257": "Baltic (Windows 1257)",
    "cp1258": "Vietnamese (Windows 1258)",
    "cp874": "Thai (Windows 874)",
    "cp932": "Japanese (Windows 932)",
    "cp936": "Simplified Chinese (Windows 936)",
    "cp949": "Korean (Windows 949)",
    "cp950": "Traditional Chinese (Windows 950)",
}
_DELIMITERS = "\t;,|"
_COMMON_LETTERS = {"cp1256": "اليمرنوهدتبز", "cp1251": "оеаинтсрвлкм", "cp1253": "αοειτνσηρκπμ"}
_SAMPLE = 1 << 16
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?(?:\r\n|\r|\n)', re.IGNORECASE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_FORCED_TEXT = re.compile(r'="([^"]*)"')


@dataclass(frozen=True)
class Source:
    grid: Grid
    encoding: str | None = None
    delimiter: str | None = None
    encoding_is_guess: bool = False
    is_transposed: bool = False
    field_counts: dict[int, int] = field(default_factory=dict)
    """For each row of a CSV file."""

    def preview(self, rows: int = 50) -> list[list[str]]:
        """Returns the top of the file as text, from cell A1."""
        top = [self.grid.rows.get(number, {}) for number in range(1, min(rows, max(self.grid.rows)) + 1)]
        width = min(max((max(row) for row in top if row), default=0), _PREVIEW_COLUMNS)
        return [[as_text(row.get(column)) for column in range(1, width + 1)] for row in top]

    def transposed(self) -> "Source":
        """Swaps rows and columns, for a file with months down its side and names along its top."""
        grid = self.grid
        rows: dict[int, Row] = {}
        for number, row in grid.rows.items():
            for column, value in row.items():
                rows.setdefault(column, {})[number] = value
        merged = [(left, top, right, bottom) for top, left, bottom, right in grid.merged]
        turned = Grid(grid.title, dict(sorted(rows.items())), merged, grid.hidden_columns, grid.hidden_rows)
        return replace(self, grid=turned, is_transposed=not self.is_transposed)


def sheet_titles(path: str | os.PathLike[str]) -> list[str]:
    """Lists the sheets of a workbook. A CSV file has none."""
    try:
        with open_book(path) as book:
            return book.titles
    except NotAWorkbook:
        return []


def read_source(
    path: str | os.PathLike[str], title: str | None = None, encoding: str | None = None, delimiter: str | None = None
) -> Source:
    """Reads a workbook's sheet, by default its first, or a CSV file, finding any encoding or delimiter not given."""
    path = Path(path)
    try:
        with open_book(path) as book:
            if not book.titles or (title is not None and title not in book.titles):
                raise InputError(f'"{path.name}" has no sheet "{title or ""}". Choose another sheet or file.')
            book.refuse_too_many_cells([title or book.titles[0]])
            source = Source(book.grid(title or book.titles[0]))
    except NotAWorkbook:
        source = _read_csv(path, encoding, delimiter)
    if not source.grid.rows:
        raise InputError(f'"{source.grid.title}" is empty. Choose another sheet or file.')
    return source


def _read_csv(path: Path, encoding: str | None, delimiter: str | None) -> Source:
    with explaining_failures(path), open_file(path) as file:
        if path.stat().st_size > MOST_CSV_BYTES:
            raise InputError(f'"{path.name}" is larger than {MOST_CSV_BYTES / 1e6:.0f} MB, the limit for a CSV file.')
        content = file.read()
    text, encoding, guessed = decode(content, path.name, encoding)
    grid, delimiter, field_counts = split(text, path.name, delimiter)
    return Source(grid, encoding, delimiter, guessed, field_counts=field_counts)


def decode(content: bytes, name: str, encoding: str | None) -> tuple[str, str, bool]:
    """Returns the text, its encoding, and whether that is a guess. A code page leaves no mark to be sure by."""
    sample, guessed = content[:_SAMPLE], False
    codec = encoding
    if sample.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        codec, encoding = "utf-32", encoding or "utf-16"
    elif encoding in (None, "utf-16") and sample.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        codec = encoding = "utf-16"
    elif encoding == "utf-16" or (encoding is None and sample.count(0) * 8 > len(sample)):
        codec, encoding = "utf-16-be" if sample[::2].count(0) > sample[1::2].count(0) else "utf-16-le", "utf-16"
    elif encoding is None:
        guessed = not _decodes(content, "utf-8") and not sample.startswith(codecs.BOM_UTF8)
        if guessed and (mended := _mostly_utf8(content)):
            content, codec, encoding = mended, "utf-8", "utf-8"
        else:
            codec = encoding = _code_page(content) if guessed else "utf-8"
    assert codec and encoding
    try:
        text = content.decode(codec).lstrip("\ufeff").rstrip("\x1a")
    except UnicodeError:
        label = ENCODINGS.get(encoding, encoding)
        raise InputError(f'"{name}" is not written in {label}. Choose another encoding, or save it as UTF-8.') from None
    if "\0" in text:
        raise InputError(f'"{name}" is neither a workbook nor a CSV file. Choose another file.')
    return text, encoding, guessed


def _decodes(content: bytes, codec: str) -> bool:
    try:
        content.decode(codec)
    except UnicodeError:
        return False
    return True


def _mostly_utf8(content: bytes) -> bytes | None:
    """Repairs a UTF-8 file into which a few Western letters were pasted from a code page, or returns None."""
    text = content.decode("utf-8", "surrogateescape")
    strays = len(_STRAY_BYTE.findall(text))
    if len(text) - len(text.encode("ascii", "ignore")) - strays < 2 * strays:
        return None
    return _STRAY_BYTE.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "replace"), text).encode()


def _code_page(content: bytes) -> str:
    own = locale.getencoding().lower()
    candidates = [own, "cp1252"] if own in ENCODINGS else ["cp1252"]
    runs = re.findall(rb"[\x80-\xff]+", content)[:2000]
    # Accents come singly, and other alphabets in whole words.
    if candidates[0] in ("cp1252", "utf-8") and sum(map(len, runs)) > 2 * len(runs):
        words = b" ".join(runs)

        def common_letters(codec: str) -> int:
            return sum(letter in _COMMON_LETTERS[codec] for letter in words.decode(codec, "replace"))

        candidates = sorted(_COMMON_LETTERS, key=common_letters, reverse=True)
    return next((codec for codec in candidates if _decodes(content, codec)), "cp1256")


def split(text: str, name: str, delimiter: str | None) -> tuple[Grid, str, dict[int, int]]:
    """Returns the cells, their separator, and the number of fields in each row."""
    if declared := _SEPARATOR_LINE.match(text):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    delimiter = delimiter or max(_DELIMITERS, key=lambda candidate: _regularity(text[:_SAMPLE], candidate))
    grid, widths, cells = Grid(name), {}, 0
    number = 0
    try:
        for number, fields in enumerate(_records(text, delimiter), start=1):
            row: Row = {column: _unforced(field) for column, field in enumerate(fields, start=1) if field.strip()}
            if row:
                grid.rows[number], widths[number] = row, len(fields)
            if (cells := cells + len(row)) > MOST_CELLS:
                raise InputError(f'"{name}" has more than {MOST_CELLS:,} filled cells, which is the limit.')
    except csv.Error:
        message = f'"{name}" has a quotation mark that is not closed, in row {number + 1}. Mend it in a text editor.'
        raise InputError(message) from None
    return grid, delimiter, widths


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    # A sentinel line ends up inside a quotation that is never closed, where csv would swallow the rest in silence.
    lines = io.StringIO(text + "\n\0", newline="")
    for fields in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
        if fields and fields[-1].endswith("\0"):
            if fields != ["\0"]:
                raise csv.Error
        else:
            yield fields


def _regularity(sample: str, delimiter: str) -> int:
    """Counts the first rows that split into the same number of fields."""
    rows = islice(csv.reader(io.StringIO(sample, newline=""), delimiter=delimiter, skipinitialspace=True), 100)
    return max(Counter(len(fields) for fields in rows if len(fields) > 1).values(), default=0)


def _unforced(field: str) -> str:
    """Unwraps ="007", which exports write to stop Excel from taking a name for a number."""
    return match[1] if field.startswith('="') and (match := _FORCED_TEXT.fullmatch(field)) else field
