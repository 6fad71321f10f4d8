"""Drives the Network page with real keys, clicks and the clipboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication

from tests.networks import tiny_network

LEFT_BUTTON, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def four_farms():
    """Sorted by name or by January, its farms come in another order than the table's."""
    return tiny_network(
        Distributors=[("Depot", 36.0, 50.5, 100, 2.5), ("Port", 35.0, 52.0, None, 2)],
        Farms=[
            ("Farm 10", "Depot", 36.1, 50.6, 3, 30),
            ("Farm 2", "Port", 35.1, 52.1, 1, 10),
            ("Hill", "Depot", 36.2, 50.7, 4, 40),
            ("Farm 1", "Port", 35.2, 52.2, 2, 20),
        ],
        Farm_maximum=[("Hill", "SSP", 500, None), ("Farm 2", "SSP", 300, 400)],
        Opening_stock=[("Plant", "SSP", 5)],
    )


class GridDriver:
    def __init__(self, qtbot, page, document):
        self.qtbot, self.page, self.document = qtbot, page, document
        self.restore_focus()

    @property
    def grid(self):
        """The one that commands act on."""
        return self.page.commands.grid

    @property
    def dialog(self):
        return QApplication.activeModalWidget()

    @property
    def note(self):
        return self.page.note.message.text() if self.page.note.isVisible() else ""

    def rows(self, sheet):
        network = self.document.network
        return network[sheet].in_format(network.format_version).cells.tolist()

    def column(self, sheet, position):
        return [row[position] for row in self.rows(sheet)]

    def shown(self, column, grid=None):
        model = (grid or self.grid).model
        return [model.index(row, column).data() for row in range(len(model.rows))]

    def restore_focus(self):
        """With no window manager, nothing gives the focus back after a dialog."""
        window = self.dialog or self.page.window()
        window.activateWindow()
        self.qtbot.waitUntil(window.isActiveWindow)
        QApplication.processEvents()

    def open(self, sheet):
        bar = self.page.tabs.bar
        titles = [bar.tabText(tab) for tab in range(bar.count())]
        if sheet in titles:
            QTest.mouseClick(bar, LEFT_BUTTON, pos=bar.tabRect(titles.index(sheet)).center())
        if self.page.editor.sheet != sheet:
            self.page.show_sheet(sheet)
        QApplication.processEvents()

    def open_details(self, title):
        tabs = self.page.editor.details.tabs
        tab = next(tab for tab in range(tabs.count()) if tabs.tabText(tab).startswith(title))
        QTest.mouseClick(tabs, LEFT_BUTTON, pos=tabs.tabRect(tab).center())
        QApplication.processEvents()
        return self.page.editor.details.grid

    def click(self, row, column, modifier=PLAIN, grid=None):
        view = (grid or self.page.editor.grid).view
        view.setFocus()
        QTest.mouseClick(view.viewport(), LEFT_BUTTON, modifier, self.centre(view, row, column))

    def select(self, top, left, bottom, right):
        self.click(top, left)
        self.click(bottom, right, Qt.KeyboardModifier.ShiftModifier)

    def drag_handle(self, row, column, before_release=()):
        view = self.grid.view
        start, end = view.fill_handle.square().center(), self.centre(view, row, column)
        QTest.mouseMove(view.viewport(), end)
        QTest.mouseMove(view.viewport(), start)
        QTest.mousePress(view.viewport(), LEFT_BUTTON, pos=start)
        QTest.mouseMove(view.viewport(), end)
        self.press(*before_release)
        QTest.mouseRelease(view.viewport(), LEFT_BUTTON, pos=end)

    def double_click(self, point):
        """With the press that a real one starts with."""
        cells = self.grid.view.viewport()
        QTest.mouseMove(cells, point / 2)
        QTest.mouseMove(cells, point)
        QTest.mouseClick(cells, LEFT_BUTTON, pos=point)
        QTest.mouseDClick(cells, LEFT_BUTTON, pos=point)

    def sort(self, column):
        titles = self.page.editor.grid.view.titles
        QTest.mouseClick(titles.viewport(), LEFT_BUTTON, pos=titles.sort_button(column).center())

    def filter(self, text):
        self.press("Ctrl+F")
        self.type(text + "\n")

    def press_button(self, button):
        QTest.mouseClick(button, LEFT_BUTTON)
        self.restore_focus()

    def press(self, *chords):
        for chord in chords:
            keys = QKeySequence(chord)[0]
            QTest.keyClick(self._listener(), keys.key(), keys.keyboardModifiers())
            self.restore_focus()

    def type(self, text):
        for character in text:
            QTest.keyClick(self._listener(), {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(character, character))
            QApplication.processEvents()
        self.restore_focus()

    def paste(self, text):
        QApplication.clipboard().setText(text)
        self.press("Ctrl+V")

    @staticmethod
    def centre(view, row, column):
        index = view.model().index(row, column)
        view.scrollTo(index)
        return view.visualRect(index).center()

    @staticmethod
    def _listener():
        popup = QApplication.activePopupWidget()
        listener = popup if isinstance(popup, QAbstractItemView) else QApplication.focusWidget()
        assert listener, "nothing has the focus"  # QTest would abort the process.
        return listener
