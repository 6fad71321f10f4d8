"""Opens a spreadsheet file by what it is, whatever its name says."""

import contextlib
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from math import ceil
from pathlib import Path
from typing import BinaryIO
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from pfscm_engine.data.limits import MOST_UNPACKED_BYTES
from pfscm_engine.data.problems import InputError
from pfscm_engine.excel.books.book import Book
from pfscm_engine.excel.books.ods import OdsBook
from pfscm_engine.excel.books.package import Package
from pfscm_engine.excel.books.xlsx import XlsxBook
from pfscm_engine.excel.windows_files import open_shared

__all__ = ["Book", "NotAWorkbook", "explaining_failures", "open_book", "open_file"]

_ZIP = b"PK"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")
_TEXT_FORMATS = {
    "a single-file web page (MHTML)": rb"(?=mime-version:|from:|subject:|content-type:).*multipart/related",
    "a web page (HTML)": rb"(?=<).*<(?:!doctype html|html|head|body|meta|div)\b|<(?:table|style|tr|p|h\d)\b",
    "an XML Spreadsheet 2003 file": rb"<.*urn:schemas-microsoft-com:office:spreadsheet",
    "a flat OpenDocument file": rb"<.*<office:document\b",
    "an XML file": rb"<\?xml",
    "a SYLK file": rb"ID;P[^\n]*\n[BCFOP];[PXY]\w",
    "a DIF file": rb"TABLE\s+0,1\s",
}
"""Other programs export these under the name .xls. The first that fits counts."""
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, ParseError, ExpatError, struct.error),
    *(EOFError, LookupError, ValueError, NotImplementedError, OverflowError),
)


class EncryptedWorkbook(InputError):
    """The file needs a password, or the rights that its sensitivity label grants."""


class NotAWorkbook(InputError):
    """The file is of another kind, perhaps CSV."""


@contextlib.contextmanager
def open_book(path: str | os.PathLike[str]) -> Iterator[Book]:
    """Opens a workbook. Raises InputError if it is missing, damaged, encrypted, too large or no spreadsheet."""
    path = Path(path)
    with contextlib.ExitStack() as files:
        with explaining_failures(path):
            book = _open(files.enter_context(open_file(path)), path)
        book.guard = lambda: explaining_failures(path)
        yield book


def open_file(path: Path) -> BinaryIO:
    if path.exists() and not path.is_file():
        raise InputError(f'"{path}" is a folder or a device, not a file. Choose a workbook.')
    return open_shared(path)


@contextlib.contextmanager
def explaining_failures(path: Path) -> Iterator[None]:
    """Turns a failure to read the file into an InputError that gives the way out."""
    try:
        yield
    except InputError:
        raise
    except FileNotFoundError:
        raise InputError(f'There is no file "{path}". Check its name and folder.') from None
    except PermissionError:
        message = f'"{path.name}" cannot be read. Close it in other programs, and check that you may open it.'
        raise InputError(message) from None
    except OSError as error:
        raise InputError(f'"{path.name}" cannot be read: {error.strerror or error}. It may be damaged.') from error
    except _DAMAGE as error:
        message = f'"{path.name}" is damaged. Let Excel repair it and save it again, or go back to an earlier copy.'
        raise InputError(message) from error


def _open(file: BinaryIO, path: Path) -> Book:
    start = file.read(len(_COMPOUND_FILE))
    file.seek(0)
    if not start:
        raise InputError(f'"{path.name}" is empty. It may not have finished copying; go back to an earlier copy.')
    if start == _COMPOUND_FILE:
        _check_size(path.stat().st_size, path)
        content = file.read()
        if _ENCRYPTED_PACKAGE in content:
            raise _encrypted(path)
        from pfscm_engine.excel.books.xls import XlsBook

        try:
            return XlsBook(content)
        except PermissionError:
            raise _encrypted(path) from None
    if start.startswith(_ZIP) and not start[2:3].isalnum():
        archive = zipfile.ZipFile(file)
        _check_size(sum(part.file_size for part in archive.infolist()), path)
        if book := _open_archive(archive, path):
            return book
    file.seek(0)
    text = file.read(4096).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")  # UTF-8 or UTF-16
    for kind, pattern in _TEXT_FORMATS.items():
        if re.match(pattern, text, re.IGNORECASE | re.DOTALL):
            raise InputError(
                f'"{path.name}" is {kind}, which PFSCM does not read. Open it in Excel, choose File > Save As, and '
                'set the type to "Excel Workbook (*.xlsx)".'
            )
    raise NotAWorkbook(
        f'"{path.name}" is not an Excel workbook. Choose an .xlsx, .xlsm, .xls, .xlsb or .ods file. '
        "A CSV file holds one table, which can be imported into an open network."
    )


def _open_archive(archive: zipfile.ZipFile, path: Path) -> Book | None:
    package = Package(archive)
    if any(part.flag_bits & 1 for part in archive.infolist()) or "encrypted-package" in package:
        raise _encrypted(path)
    if "mimetype" in package and b"spreadsheet" in package.open("mimetype").read(100):
        if b"encryption-data" in package.open("META-INF/manifest.xml").read(1 << 20):
            raise _encrypted(path)
        return OdsBook(package)
    main_part = package.main_part()
    if main_part.endswith(".bin"):
        from pfscm_engine.excel.books.xlsb import XlsbBook

        return XlsbBook(package, main_part, path)
    is_workbook = main_part and package.tree(main_part).tag.endswith("workbook")
    return XlsxBook(package, main_part) if is_workbook else None


def _check_size(size: int, path: Path) -> None:
    if size > MOST_UNPACKED_BYTES:
        raise InputError(
            f'"{path.name}" unpacks to {ceil(size / 1e6):,} MB, and the limit is {MOST_UNPACKED_BYTES / 1e6:,.0f} MB. '
            "Remove the sheets and pictures that the network does not need."
        )


def _encrypted(path: Path) -> InputError:
    return EncryptedWorkbook(f'"{path.name}" is encrypted. Open it in Excel, and save a copy without the password.')
