"""The manual's own window, which can stay open beside the work."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QPushButton, QSplitter, QTreeWidget, QTreeWidgetItem, QWidget

from pfscm_desktop.app.help.browser import ManualBrowser
from pfscm_desktop.app.help.contents import FOLDER, FRONT_PAGE, read_pages, search
from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.formatting import counted
from pfscm_desktop.widgets.layouts import STYLE_MARGINS, as_widget, hbox, vbox

_ADDRESS = Qt.ItemDataRole.UserRole
_SIZE = (1180, 780)


class ManualWindow(QWidget):
    """Shows a page of the manual beside a list of the contents, or of search results."""

    def __init__(self, parent: QWidget | None = None, folder: Path = FOLDER) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("PFSCM manual")
        self._pages = read_pages(folder)
        self.reader = ManualBrowser(folder, self._pages)
        self.finder = QLineEdit(placeholderText="Search the manual (Ctrl+F)", clearButtonEnabled=True)
        self.finder.setAccessibleName("Search")
        self.topics = QTreeWidget()
        self.topics.setHeaderHidden(True)
        self.topics.setAccessibleName("Contents")
        self.topics.setStyleSheet("QTreeView::item { padding: 4px 2px; }")
        self.note = theme.label(role="muted", wrap=True)
        self.back, self.forward = QPushButton("Back"), QPushButton("Forward")
        self._lay_out()
        self._connect()
        self._list_topics()
        if not self._pages:
            self.reader.setPlainText(f"The manual is not in {folder}. Install PFSCM again to restore it.")

    def open_at(self, address: str = FRONT_PAGE) -> None:
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()
        self.raise_()
        self.activateWindow()
        self.reader.go_to(address if address.partition("#")[0] in self._pages else FRONT_PAGE)

    def _lay_out(self) -> None:
        self.back.setEnabled(False)
        self.forward.setEnabled(False)
        side = as_widget(
            vbox(self.finder, self.note, self.topics, hbox(self.back, self.forward), margins=STYLE_MARGINS)
        )
        splitter = QSplitter(childrenCollapsible=False)
        splitter.addWidget(side)
        splitter.addWidget(self.reader)
        splitter.setStretchFactor(1, 1)
        splitter.setSizes([280, _SIZE[0] - 280])
        hbox(splitter, parent=self)
        room = self.screen().availableSize() * 0.9
        self.resize(min(_SIZE[0], room.width()), min(_SIZE[1], room.height()))

    def _connect(self) -> None:
        self.finder.textChanged.connect(self._list_topics)
        self.finder.returnPressed.connect(self._open_next_finding)
        self.topics.currentItemChanged.connect(self._open_topic)
        self.topics.itemClicked.connect(self._open_topic)
        self.reader.sourceChanged.connect(self._select_page)
        self.reader.backwardAvailable.connect(self.back.setEnabled)
        self.reader.forwardAvailable.connect(self.forward.setEnabled)
        self.back.clicked.connect(self.reader.backward)
        self.forward.clicked.connect(self.reader.forward)
        for keys, slot in (
            ("Ctrl+F", self._start_search),
            ("Alt+Left", self.reader.backward),
            ("Alt+Right", self.reader.forward),
            ("Esc", self.close),
        ):
            QShortcut(QKeySequence(keys), self).activated.connect(slot)

    def _start_search(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def _list_topics(self) -> None:
        text = self.finder.text().strip()
        self.topics.clear()
        self.topics.setRootIsDecorated(not text)
        self.reader.mark(text)
        self.note.setVisible(bool(text))
        if text:
            found = search(self._pages, text)
            for section in found:
                title = self._pages[section.page].title
                _add(self.topics, title if section.level == 1 else f"{section.heading}\n    {title}", section.address)
            self.note.setText(counted(len(found), "section") if found else "Nothing found. Try fewer words.")
            return
        for page in self._pages.values():
            item = _add(self.topics, page.title, page.name)
            for section in page.sections:
                if section.level == 2:
                    _add(item, section.heading, section.address)
        self._select_page()

    def _open_next_finding(self) -> None:
        if count := self.topics.topLevelItemCount():
            self.topics.setCurrentIndex(self.topics.model().index((self.topics.currentIndex().row() + 1) % count, 0))

    def _open_topic(self, item: QTreeWidgetItem | None) -> None:
        if item is not None:
            self.reader.go_to(item.data(0, _ADDRESS))
            self.reader.reveal_mark()

    def _select_page(self) -> None:
        """Follows a link in the contents too, unless they already point into that page."""
        current, page = self.topics.currentItem(), self.reader.page
        if self.finder.text().strip() or page not in self._pages:
            return
        item = self.topics.topLevelItem(list(self._pages).index(page))
        assert item is not None
        item.setExpanded(True)
        if current is None or current.data(0, _ADDRESS).partition("#")[0] != page:
            self.topics.blockSignals(True)
            self.topics.setCurrentItem(item)
            self.topics.blockSignals(False)


def _add(parent: QTreeWidget | QTreeWidgetItem, text: str, address: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent)
    item.setText(0, text)
    item.setData(0, _ADDRESS, address)
    return item
