"""Gives a page the window's look. Qt applies no style sheet to Markdown, so its formats are set one by one."""

from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
)

from pfscm_desktop import theme
from pfscm_desktop.help.contents import blocks, fragments

_LINE_HEIGHT = 125
_PROPORTIONAL = QTextBlockFormat.LineHeightTypes.ProportionalHeight.value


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
