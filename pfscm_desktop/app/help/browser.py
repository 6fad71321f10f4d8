"""Shows one page of the manual, with working links, fitted pictures and marked search words."""

from pathlib import Path

from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QFont,
    QFontDatabase,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from pfscm_desktop.app.help.contents import ManualPage, blocks, fragments, headings
from pfscm_desktop.widgets import theme

_MARGIN = 24
_WIDEST_TEXT = 960
_LINE_HEIGHT = 125
_PROPORTIONAL = QTextBlockFormat.LineHeightTypes.ProportionalHeight.value


class ManualBrowser(QTextBrowser):
    def __init__(self, folder: Path, pages: dict[str, ManualPage]) -> None:
        super().__init__(openLinks=False)
        self._folder, self._pages = folder, pages
        self.page = ""
        self._selectable_label: list[str] = []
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
        self.sourceChanged.connect(self._on_page_loaded)
        theme.on_change(self._restyle)

    def go_to(self, address: str) -> None:
        """Opens a page, or page#section. An address that the manual lacks is ignored."""
        name, _, anchor = address.partition("#")
        if (name := name or self.page) not in self._pages:
            return
        url = QUrl.fromLocalFile(self._folder / name)
        url.setFragment(anchor or None)  # type: ignore[arg-type]
        self.setSource(url, QTextDocument.ResourceType.MarkdownResource)
        self._scroll_to(anchor)

    def mark(self, text: str) -> None:
        """Marks its words, on this page and on those that follow."""
        self._selectable_label = [word for word in text.split() if len(word) > 1]
        self._mark_words()

    def reveal_mark(self) -> None:
        """Scrolls to the first marked word, which a long section can have below the screen."""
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

    def _on_page_loaded(self, url: QUrl) -> None:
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
        """Fits the text and pictures to the width. Qt would shrink pictures without smoothing."""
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
        for word in self._selectable_label:
            found = QTextCursor(self.document())
            while not (found := self.document().find(word, found)).isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = found
                mark.format.setBackground(QColor(theme.colours().warning_fill))
                marks.append(mark)
                self._marked.append(found)
        self.setExtraSelections(marks)


def style_page(document: QTextDocument) -> None:
    cursor = QTextCursor(document)
    cursor.beginEditBlock()
    for block in blocks(document):
        _style_block(block)
    for start, length, look in [(each.position(), each.length(), each.charFormat()) for each in fragments(document)]:
        cursor.setPosition(start)
        cursor.setPosition(start + length, QTextCursor.MoveMode.KeepAnchor)
        cursor.mergeCharFormat(_text_look(look, _is_code(document.findBlock(start)), document.defaultFont()))
    for frame in document.rootFrame().childFrames():
        if isinstance(frame, QTextTable):
            _style_table(frame)
    cursor.endEditBlock()


def _is_code(block: QTextBlock) -> bool:
    return block.isValid() and block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage)


def _style_block(block: QTextBlock) -> None:
    cursor, look = QTextCursor(block), block.blockFormat()
    if cursor.currentTable():
        return
    if level := look.headingLevel():
        above, below = (0 if level == 1 else 22), 8
    elif _is_code(block):
        above, below = (0 if _is_code(block.previous()) else 6), (0 if _is_code(block.next()) else 10)
        look.setBackground(QColor(theme.colours().window))
        look.setNonBreakableLines(False)
    else:
        above, below = (2, 3) if block.textList() else (6, 8)
        # A picture is a line too, and would get a quarter of its height in empty room.
        look.setLineHeight(100 if "\ufffc" in block.text() else _LINE_HEIGHT, _PROPORTIONAL)
    look.setTopMargin(above)
    look.setBottomMargin(below)
    cursor.setBlockFormat(look)


def _text_look(present: QTextCharFormat, is_code: bool, font: QFont) -> QTextCharFormat:
    look = QTextCharFormat()
    if present.anchorHref():
        look.setForeground(QColor(theme.colours().accent))
    if is_code or present.fontFixedPitch():
        look.setFontFamilies(["Consolas", QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()])
        look.setFontPointSize(0.92 * font.pointSizeF())
    return look


def _style_table(table: QTextTable) -> None:
    look = table.format()
    look.setBorder(1)
    look.setBorderCollapse(True)
    look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    look.setBorderBrush(QColor(theme.colours().border))
    look.setCellPadding(6)
    look.setTopMargin(6)
    look.setBottomMargin(10)
    table.setFormat(look)
    for column in range(table.columns()):
        cell = table.cellAt(0, column)
        shade = cell.format()
        shade.setBackground(QColor(theme.colours().window))
        cell.setFormat(shade)
    # Straight after a code block, Qt starts the table with an empty line and forgets the bold.
    first = table.cellAt(0, 0).firstCursorPosition()
    if first.atBlockEnd() and first != table.cellAt(0, 0).lastCursorPosition():
        first.deleteChar()
        first.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
        bold = QTextCharFormat()
        bold.setFontWeight(QFont.Weight.Bold)
        first.mergeCharFormat(bold)
