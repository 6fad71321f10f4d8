"""Reads the parts of a zipped spreadsheet file, and the links between them."""

import posixpath
import zipfile
from typing import IO, Any
from xml.etree.ElementTree import Element, fromstring

from openpyxl.packaging.relationship import RelationshipList, get_rels_path

YES = ("1", "true")

_EXTRAS = {
    "vbaproject": "macros",
    "macrosheets/": "macros",
    "comment": "notes on cells",
    "charts/": "charts",
    "chartsheets/": "charts",
    "media/": "pictures or shapes",
    "pivot": "pivot tables",
    "tables/": "Excel tables",
    "externallinks/": "links to other files",
    "connections": "data connections",
    "embeddings/": "embedded files",
}


class Package:
    """A zip archive whose parts are found in any letter case and with either slash, which openpyxl's are not."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {_key(part.filename): part for part in archive.infolist()}

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._parts

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._parts[_key(part)])

    def size(self, part: str) -> int:
        return self._parts[_key(part)].file_size

    def tree(self, part: str) -> Element:
        with self.open(part) as stream:
            return fromstring(stream.read())

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """Returns the kind and the target of each link from a part, by its id."""
        folder = posixpath.dirname(part)
        return {
            link.Id: (link.Type.rpartition("/")[2], _key(posixpath.join(folder, link.Target.replace("\\", "/"))))
            for link in parsed(RelationshipList, self.tree(get_rels_path(part)))
        }

    def main_part(self) -> str:
        """Returns the name of an Office file's main part, wherever it lies, or "" for another kind of archive."""
        if "_rels/.rels" in self:
            return dict(self.links("").values()).get("officeDocument", "")
        return next((part for part in self._parts if part.endswith(("workbook.xml", "workbook.bin"))), "")

    def custom_properties(self) -> dict[str, str]:
        """Returns the file's own properties as text. openpyxl would drop those of a type that it does not know."""
        entries = self.tree("docProps/custom.xml") if "docProps/custom.xml" in self else ()
        return {entry.get("name", ""): "".join(entry.itertext()).strip() for entry in entries}

    def extras(self) -> list[str]:
        """Lists what the names of the parts show that the file holds besides cells."""
        found = [what for mark, what in _EXTRAS.items() if any(mark in part for part in self._parts)]
        # LibreOffice gives each sheet a drawing, though there is nothing in it.
        drawings = [part for part in self._parts if "drawings/drawing" in part and part.endswith(".xml")]
        if any(len(self.tree(part)) for part in drawings):
            found.append(_EXTRAS["media/"])
        return list(dict.fromkeys(found))


def parsed(kind: Any, element: Element) -> Any:
    """Returns the element as an object of one of openpyxl's classes. Raises ValueError where it is damaged."""
    try:
        return kind.from_tree(element)
    except TypeError as error:
        raise ValueError(error) from error


def _key(part: str) -> str:
    return posixpath.normpath(part.lower().replace("\\", "/")).lstrip("/")
