"""The parts of an Office file, and the links between them."""

import posixpath
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree import ElementTree
from xml.parsers import expat

CHUNK = 1 << 16

_ANCHORS = ("twoCellAnchor", "oneCellAnchor", "absoluteAnchor")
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
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._parts

    def open(self, part: str) -> IO[bytes]:
        return self._archive.open(self._parts[part.lower()])

    def size(self, part: str) -> int:
        return self._archive.getinfo(self._parts[part.lower()]).file_size

    def elements(self, part: str, *wanted: str) -> Iterator[tuple[str, str, dict[str, str]]]:
        """The parent's name, the name and the attributes of each wanted element, without building a tree."""
        found: list[tuple[str, str, dict[str, str]]] = []
        open_elements = [""]

        def start(name: str, attributes: dict[str, str]) -> None:
            name = local(name)
            if name in wanted:
                found.append((open_elements[-1], name, {local(key): value for key, value in attributes.items()}))
            open_elements.append(name)

        parser = expat.ParserCreate()
        parser.StartElementHandler = start
        parser.EndElementHandler = lambda _: open_elements.pop()
        with self.open(part) as stream:
            while chunk := stream.read(CHUNK):
                parser.Parse(chunk)
                yield from found
                found.clear()
        parser.Parse(b"", True)
        yield from found

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the target of each link from a part, by its id."""
        folder, name = posixpath.split(part)
        links = {}
        for _, _, link in self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/")
            links[link["Id"]] = (link["Type"].rpartition("/")[2], target)
        return links

    def custom_properties(self) -> dict[str, str]:
        if "docProps/custom.xml" not in self:
            return {}
        with self.open("docProps/custom.xml") as stream:
            root = ElementTree.fromstring(stream.read(1 << 22))
        return {entry.get("name", ""): "".join(entry.itertext()).strip() for entry in root}

    def extras(self) -> list[str]:
        found = [what for mark, what in _EXTRAS.items() if any(mark in part for part in self._parts)]
        # LibreOffice gives each sheet a drawing, though there is nothing in it.
        drawings = [part for part in self._parts if "drawings/drawing" in part and part.endswith(".xml")]
        if any(next(self.elements(part, *_ANCHORS), None) for part in drawings):
            found.append(_EXTRAS["media/"])
        return list(dict.fromkeys(found))


def local(name: str) -> str:
    """An XML name without its prefix."""
    return name.rpartition(":")[2]
