"""The editors that open in a cell: plain text for every digit, and drop-downs for references."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QAbstractItemView,
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from pfscm_desktop.widgets.grid.model import CellModel, Index, natural_key

_Key = Qt.Key
ENTER_KEYS = (_Key.Key_Return, _Key.Key_Enter)
FINISHING_KEYS = (*ENTER_KEYS, _Key.Key_Tab, _Key.Key_Backtab)
_ARROWS = (_Key.Key_Left, _Key.Key_Right, _Key.Key_Up, _Key.Key_Down)


class CellDelegate(QStyledItemDelegate):
    finished_with = Signal(int, Qt.KeyboardModifier)
    """Emitted with the key that ended an edit, for the grid to move on by."""
    fill_requested = Signal(str)
    """Emitted on Ctrl+Enter, with the text for every selected cell."""

    def __init__(self, model: CellModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._model, self._view = model, parent
        self._editor: QLineEdit | QComboBox | None = None
        self.arrows_finish = False
        """Whether arrows leave the cell. As in Excel, they move the caret in one opened with F2."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:  # noqa: ARG002
        self.arrows_finish = False
        choices = self._model.choices(index.column())
        if choices is None:
            self._editor = QLineEdit(parent)
            if self._model.headings[index.column()].numeric:
                self._editor.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        else:
            self._editor = self._drop_down(parent, choices)
        self._editor.setAccessibleName(self._model.headings[index.column()].title)
        return self._editor

    def destroyEditor(self, editor: QWidget, index: Index) -> None:
        if editor is self._editor:
            self._editor = None
        super().destroyEditor(editor, index)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        text = index.data(Qt.ItemDataRole.EditRole) or ""
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(text))
        _line(editor).setText(text)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if _line(editor).isModified() or _line(editor).text() != (index.data(Qt.ItemDataRole.EditRole) or ""):
            model.setData(index, _line(editor).text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:  # noqa: ARG002
        editor.setGeometry(option.rect)

    def type_over(self, text: str) -> None:
        """Starts the open editor with the first key typed."""
        if self._editor:
            _line(self._editor).clear()
            _line(self._editor).insert(text)
            self.arrows_finish = True

    def place_caret(self) -> None:
        if self._editor:
            _line(self._editor).end(False)

    def open_list(self) -> None:
        if isinstance(self._editor, QComboBox):
            self._editor.showPopup()

    def finish(self, keep: bool = True) -> None:
        """Closes the open editor, if there is one."""
        if editor := self._editor:
            had_focus = editor.hasFocus()
            if keep:
                self.commitData.emit(editor)
            if self._editor:
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
            elif had_focus:  # A new row resets the model, which drops the editor and the focus with it.
                self._view.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        editor = self._editor
        if editor and isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress:
            suggestions = watched if isinstance(watched, QAbstractItemView) else None
            key, modifiers = event.key(), event.modifiers()
            if key == _Key.Key_F2:
                self.arrows_finish = not self.arrows_finish
                return True
            arrow = key in _ARROWS and self.arrows_finish and not modifiers & Qt.KeyboardModifier.AltModifier
            if key in FINISHING_KEYS or (arrow and suggestions is None):
                if suggestions:
                    suggestions.hide()
                self._finish_by_key(editor, key, modifiers)
                return True
        return watched is editor and super().eventFilter(watched, event)

    def _finish_by_key(self, editor: QWidget, key: int, modifiers: Qt.KeyboardModifier) -> None:
        if key in ENTER_KEYS and modifiers & Qt.KeyboardModifier.ControlModifier:
            text = _line(editor).text()
            self.finish(keep=False)
            self.fill_requested.emit(text)
        else:
            self.finish()
            self.finished_with.emit(key, modifiers & ~Qt.KeyboardModifier.ControlModifier)

    def _drop_down(self, parent: QWidget, choices: list[str]) -> QComboBox:
        box = QComboBox(parent)
        box.setEditable(True)
        box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMaxVisibleItems(14)
        box.addItems(sorted(choices, key=natural_key))
        # Suggestions are offered and never taken unasked: "Farm 1" must not become "Farm 12".
        completer = box.completer()
        assert completer is not None
        completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        _suggestions(box).installEventFilter(self)
        box.activated.connect(self._chosen, Qt.ConnectionType.QueuedConnection)
        return box

    def _chosen(self) -> None:
        if self.sender() is self._editor:
            self.finish()


def _line(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line


def _suggestions(box: QComboBox) -> QWidget:
    completer = box.completer()
    popup = completer.popup() if completer else None
    assert popup is not None
    return popup
