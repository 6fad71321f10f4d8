"""Reads the manual's pages and their sections, and searches them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtGui import QTextBlock, QTextDocument, QTextFragment

_PACKAGE = Path(__file__).resolve().parents[2]
# A wheel carries the pages inside the package, and a checkout beside it.
FOLDER = _PACKAGE / "manual" if (_PACKAGE / "manual").is_dir() else _PACKAGE.parent / "docs"
FRONT_PAGE = "index.md"

_HEADING_WEIGHT = 20
_MOST_COUNTED = 5


@dataclass(frozen=True)
class ManualSection:
    page: str
    anchor: str
    level: int
    heading: str
    text: str

    @property
    def address(self) -> str:
        return f"{self.page}#{self.anchor}"


@dataclass(frozen=True)
class ManualPage:
    name: str
    sections: tuple[ManualSection, ...]
    links: tuple[str, ...]
    pictures: tuple[str, ...]

    @property
    def title(self) -> str:
        return self.sections[0].heading if self.sections else self.name


def blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    block = document.begin()
    while block.isValid():
        yield block
        block = block.next()


def fragments(document: QTextDocument) -> list[QTextFragment]:
    return [piece.fragment() for block in blocks(document) for piece in block]  # type: ignore[attr-defined]


def headings(document: QTextDocument) -> dict[str, QTextBlock]:
    """Returns the headings by anchor. Anchors are made as GitHub makes them, so that links work in both."""
    found, seen = {}, Counter[str]()
    for block in blocks(document):
        if block.blockFormat().headingLevel():
            anchor = re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")
            found[f"{anchor}-{seen[anchor]}" if seen[anchor] else anchor] = block
            seen[anchor] += 1
    return found


def read_pages(folder: Path = FOLDER) -> dict[str, ManualPage]:
    """Reads the pages, by file name, in the order in which the front page links to them."""
    pages = {path.name: _read_page(path) for path in sorted(folder.glob("*.md"))}
    linked = [link.partition("#")[0] for link in pages[FRONT_PAGE].links] if FRONT_PAGE in pages else []
    return {name: pages[name] for name in (FRONT_PAGE, *linked, *pages) if name in pages}


def search(pages: dict[str, ManualPage], text: str) -> list[ManualSection]:
    """Returns the sections that hold every word, the best match first."""
    words = text.casefold().split()
    scores = {}
    for section in (section for page in pages.values() for section in page.sections):
        heading, body = section.heading.casefold(), section.text.casefold()
        if words and all(word in body for word in words):
            scores[section] = sum(
                _HEADING_WEIGHT * (word in heading) + min(body.count(word), _MOST_COUNTED)
                for word in (*words, " ".join(words))
            )
    return sorted(scores, key=lambda section: -scores[section])


def _read_page(path: Path) -> ManualPage:
    document = QTextDocument()
    document.setMarkdown(path.read_text(encoding="utf-8"))
    lines, found = [block.text() for block in blocks(document)], headings(document)
    starts = [*(block.blockNumber() for block in found.values()), len(lines)]
    sections = tuple(
        ManualSection(path.name, anchor, block.blockFormat().headingLevel(), block.text(), "\n".join(lines[start:end]))
        for (anchor, block), start, end in zip(found.items(), starts, starts[1:], strict=False)
    )
    formats = [fragment.charFormat() for fragment in fragments(document)]
    links = tuple(each.anchorHref() for each in formats if each.anchorHref())
    pictures = tuple(each.toImageFormat().name() for each in formats if each.isImageFormat())
    return ManualPage(path.name, sections, links, pictures)
