"""One page of the manual, with working links, pictures that fit, and the words searched for marked."""

from pathlib import Path

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QImage, QResizeEvent, QTextCursor, QTextDocument
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from pfscm_desktop import theme
from pfscm_desktop.help.contents import Page, headings
from pfscm_desktop.help.styling import style_page

_MARGIN = 24
_WIDEST_TEXT = 960


class Reader(QTextBrowser):
    def __init__(self, folder: Path, pages: dict[str, Page]) -> None:
        super().__init__(openLinks=False)
        self._folder, self._pages = folder, pages
        self.page = ""
        self._words: list[str] = []
        self._marked: list[QTextCursor] = []
        self._picture_width = 0
        font = self.font()
        font.setPointSizeF(font.pointSizeF() + 1)
        self.setFont(font)
        self.setFrameShape(QFrame.Shape.NoFrame)
        # Or a picture that fits would bring a scroll bar, and then fit no more.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setAccessibleName("Page")
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._dress)
        theme.on_change(self._restyle)

    def go_to(self, address: str) -> None:
        """`address` is a page, or page#section. One that the manual lacks is ignored."""
        name, _, anchor = address.partition("#")
        if (name := name or self.page) not in self._pages:
            return
        url = QUrl.fromLocalFile(self._folder / name)
        url.setFragment(anchor or None)  # type: ignore[arg-type]
        self.setSource(url, QTextDocument.ResourceType.MarkdownResource)
        self._scroll_to(anchor)

    def mark(self, text: str) -> None:
        """Marks its words, on this page and on those that follow."""
        self._words = [word for word in text.split() if len(word) > 1]
        self._mark_words()

    def reveal_mark(self) -> None:
        """A long section can have its first marked word below the screen."""
        top = self.cursorForPosition(QPoint(0, 0)).position()
        if later := [each for each in self._marked if each.position() >= top]:
            below = self.cursorRect(min(later, key=QTextCursor.position)).bottom() - 2 * self.viewport().height() // 3
            self.verticalScrollBar().setValue(self.verticalScrollBar().value() + max(below, 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._text_width() != self._picture_width:
            self._fit_to_width()

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.go_to(f"{link.fileName()}#{link.fragment()}")

    def _dress(self, url: QUrl) -> None:
        self.page = url.fileName()
        self._restyle()
        self._fit_to_width()
        self._scroll_to(url.fragment())

    def _restyle(self) -> None:
        style_page(self.document())
        self._mark_words()

    def _text_width(self) -> int:
        return max(min(self.viewport().width() - 2 * _MARGIN, _WIDEST_TEXT), 100)

    def _fit_to_width(self) -> None:
        """Pictures are shrunk here, because Qt would do it without smoothing."""
        document, ratio = self.document(), self.devicePixelRatioF()
        self._picture_width = self._text_width()
        for name in self._pages[self.page].pictures if self.page else ():
            if not (image := QImage(self._folder / name)).isNull():
                width = round(min(image.width(), self._picture_width - 2) * ratio)
                image = image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
                image.setDevicePixelRatio(ratio)
                document.addResource(
                    QTextDocument.ResourceType.ImageResource.value, document.baseUrl().resolved(QUrl(name)), image
                )
        frame = document.rootFrame().frameFormat()
        frame.setMargin(_MARGIN)
        frame.setRightMargin(self.viewport().width() - self._picture_width - _MARGIN)
        document.rootFrame().setFrameFormat(frame)

    def _scroll_to(self, anchor: str) -> None:
        block = headings(self.document()).get(anchor)
        layout = self.document().documentLayout()
        # Asking for the size finishes a layout that Qt does lazily, so that the scroll bar reaches the end.
        layout.documentSize()
        self.verticalScrollBar().setValue(round(layout.blockBoundingRect(block).top()) - _MARGIN if block else 0)

    def _mark_words(self) -> None:
        self._marked, marks = [], []
        for word in self._words:
            found = QTextCursor(self.document())
            while not (found := self.document().find(word, found)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = found
                mark.format.setBackground(QColor(theme.colours().warning_fill))
                marks.append(mark)
                self._marked.append(found)
        self.setExtraSelections(marks)
