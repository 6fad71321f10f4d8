"""Carries charts, pictures and shapes into the copy as they are. openpyxl would redraw the first and drop the rest."""

import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import IO, Any
from xml.dom import minidom
from xml.etree.ElementTree import Element
from xml.sax.saxutils import escape, unescape

from openpyxl.packaging.manifest import Override
from openpyxl.packaging.relationship import Relationship, RelationshipList, get_rels_path
from openpyxl.writer.excel import ExcelWriter
from openpyxl.xml.constants import ARC_APP, REL_NS, SHEET_DRAWING_NS, XPROPS_NS
from openpyxl.xml.functions import tostring

from pfscm_engine.excel.books.package import Package
from pfscm_engine.excel.report_charts import DRAWN_BY_US

_CHART_RANGE = re.compile(r"(<(?:\w+:)?f(?: [^>]*)?>)([^<]+)")
_NEEDS_LOST_PART = re.compile(r"/(?:time)?slicer\"|compatExt|/webextension", re.IGNORECASE)
_APPLICATION = (
    f'<Properties xmlns="{XPROPS_NS}"><Application>Microsoft Excel</Application>'
    "<AppVersion>12.0000</AppVersion></Properties>"
)
_QUOTES = {"&apos;": "'", "&quot;": '"'}


@dataclass(frozen=True)
class DrawingSource:
    """One sheet's drawing in a file. `follow` rewrites each range that its charts read."""

    package: Package
    part: str
    follow: Callable[[str], str]
    without_ours: bool = False

    def anchors(self) -> list[minidom.Element]:
        """Returns the objects to keep, each with the namespaces that it needs to stand in another drawing."""
        root = minidom.parse(self.package.open(self.part)).documentElement
        assert root
        found = [node for node in root.childNodes if isinstance(node, minidom.Element)]
        found = [node for node in found if not _NEEDS_LOST_PART.search(node.toxml())]
        if self.without_ours:
            theirs = [node for node in found if f'descr="{DRAWN_BY_US}' not in node.toxml()]
            # Earlier releases marked nothing, and drew no pictures.
            is_marked = len(theirs) < len(found)
            found = theirs if is_marked else [node for node in found if node.getElementsByTagNameNS("*", "pic")]
        for node in found:
            for name, value in root.attributes.items():
                if name.startswith("xmlns") and not node.hasAttribute(name):
                    node.setAttribute(name, value)
        return found


class _Archive(zipfile.ZipFile):
    """Names the same file version as XlsxWriter, since spreadsheets take a chart's unstated options from it."""

    def writestr(self, zinfo_or_arcname: Any, data: Any, *more: Any, **options: Any) -> None:
        super().writestr(zinfo_or_arcname, _APPLICATION if zinfo_or_arcname == ARC_APP else data, *more, **options)


class CopyWriter(ExcelWriter):
    """Writes a workbook whose sheets hold `DrawingSource`s in place of openpyxl's charts."""

    def __init__(self, book: Any, file: IO[bytes]) -> None:
        super().__init__(book, _Archive(file, "w", zipfile.ZIP_DEFLATED))
        self._copied: dict[tuple[int, str], str] = {}

    def _write_drawing(self, drawing: Any) -> None:
        self._drawings.append(drawing)
        drawing._id = len(self._drawings)
        anchors, links = list[str](), RelationshipList()
        for source in drawing.charts:
            known = {link.get("Id"): link for link in _links(source.package, source.part)}
            for anchor in source.anchors():
                for node in anchor.getElementsByTagName("*"):
                    if node.localName == "cNvPr" and source is not drawing.charts[0]:
                        node.setAttribute("id", str(100_000 + len(anchors)))
                    for name in node.attributes.values():
                        if name.namespaceURI == REL_NS and name.value in known:
                            links.append(self._copy_link(source, source.part, known[name.value]))
                            name.value = links[-1].Id = f"rId{len(links)}"
                anchors.append(anchor.toxml())
        xml = f'<xdr:wsDr xmlns:xdr="{SHEET_DRAWING_NS}">{"".join(anchors)}</xdr:wsDr>'
        self._archive.writestr(drawing.path[1:], xml)
        self._archive.writestr(get_rels_path(drawing.path)[1:], tostring(links.to_tree()))
        self.manifest.append(drawing)

    def _copy_link(self, source: DrawingSource, start: str, link: Element) -> Any:
        target, mode = link.get("Target", ""), link.get("TargetMode")
        part = posixpath.normpath(posixpath.join("/", posixpath.dirname(start), target))[1:]
        if mode != "External" and part in source.package:
            target = "/" + self._copy_part(source, part)
        return Relationship(Id=link.get("Id"), Type=link.get("Type"), Target=target, TargetMode=mode)

    def _copy_part(self, source: DrawingSource, part: str) -> str:
        """Copies a part and all that it links to, and returns its new name."""
        package, key = source.package, (id(source.package), part)
        if key in self._copied:
            return self._copied[key]
        folder, suffix = posixpath.dirname(part), posixpath.splitext(part)[1]
        name = self._copied[key] = f"{folder}/kept{len(self._copied) + 1}{suffix}"
        content, kind = package.open(part).read(), _content_type(package, part)
        if re.search(r"chart(?:ex)?\+xml", kind):
            content = _CHART_RANGE.sub(
                lambda found: found[1] + escape(source.follow(unescape(found[2], _QUOTES))), content.decode()
            ).encode()
        self._archive.writestr(name, content)
        self.manifest.Override.append(Override(f"/{name}", kind))
        if links := [self._copy_link(source, part, link) for link in _links(package, part)]:
            self._archive.writestr(get_rels_path(name), tostring(RelationshipList(links).to_tree()))
        return name


def _links(package: Package, part: str) -> Iterator[Element]:
    if get_rels_path(part) in package:
        yield from package.tree(get_rels_path(part))


def _content_type(package: Package, part: str) -> str:
    kinds = {
        entry.get("PartName", entry.get("Extension", "")).lower(): entry.get("ContentType", "")
        for entry in package.tree("[Content_Types].xml")
    }
    return kinds.get(f"/{part}".lower()) or kinds.get(part.rpartition(".")[2].lower(), "application/octet-stream")
