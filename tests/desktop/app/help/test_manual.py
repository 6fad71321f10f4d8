import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QDesktopServices, QImage, QKeySequence

from pfscm_desktop.app.help.window import ManualWindow
from pfscm_desktop.widgets import theme
from pfscm_engine import example
from tests.desktop.window_driver import WindowDriver

LEFT = Qt.MouseButton.LeftButton
FILLER = "Words to scroll past.\n\n" * 60
PAGES = {
    "index.md": "# Front\n\n[Zinc](zinc.md#far-down), [Acid](acid.md), [Gone](gone.md), [Web](https://example.org/).\n",
    "zinc.md": f"# Zinc\n\n![Chart](pictures/wide.png)\n\n{FILLER}## Far `down`!\n\n{FILLER}A mine is sold out.\n",
    "acid.md": "# Acid\n\n## Sold out\n\n    pfscm check\n\n| Option | Meaning |\n|---|---|\n| a | b |\n",
}


@pytest.fixture
def manual(qtbot, tmp_path):
    folder = tmp_path / "راهنما #1"
    (folder / "pictures").mkdir(parents=True)
    for name, text in PAGES.items():
        (folder / name).write_text(text, encoding="utf-8")
    picture = QImage(3000, 300, QImage.Format.Format_RGB32)
    picture.fill(QColor("#ff00ff"))
    picture.save(str(folder / "pictures" / "wide.png"))
    window = ManualWindow(folder=folder)
    qtbot.addWidget(window)
    window.open_at()
    qtbot.waitUntil(window.isActiveWindow)
    return window


def place_of(reader, words):
    return reader.cursorRect(reader.document().find(words)).center() - QPoint(6, 0)


def click_link(qtbot, reader, words):
    qtbot.mouseClick(reader.viewport(), LEFT, pos=place_of(reader, words))


def listed(manual):
    return [manual.topics.topLevelItem(at).text(0).split("\n")[0] for at in range(manual.topics.topLevelItemCount())]


def test_the_contents_follow_the_front_page_and_open_by_key(qtbot, manual):
    assert listed(manual) == ["Front", "Zinc", "Acid"]
    qtbot.keyClick(manual.topics, Qt.Key.Key_Down)
    assert manual.reader.page == "zinc.md"


def test_a_link_goes_to_its_section_and_back_returns(qtbot, manual):
    click_link(qtbot, manual.reader, "Zinc")
    assert 0 < place_of(manual.reader, "Far down").y() < 80
    assert manual.topics.currentItem().text(0) == "Zinc"
    qtbot.keySequence(manual, QKeySequence("Alt+Left"))
    assert (manual.reader.page, manual.topics.currentItem().text(0)) == ("index.md", "Front")


def test_only_a_web_link_leaves_the_manual(qtbot, manual, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url.toString()))
    for words in ("Gone", "Web"):
        click_link(qtbot, manual.reader, words)
    assert (manual.reader.page, opened) == ("index.md", ["https://example.org/"])


def test_a_picture_is_drawn_and_fits(manual):
    manual.open_at("zinc.md")
    for width in (900, 700):
        manual.resize(width, 500)
        shown = manual.reader.viewport().grab().toImage()
        assert (
            shown.pixelColor(shown.width() - 40, 90).name()
            == "#ff00ff"
            != shown.pixelColor(shown.width() - 8, 90).name()
        )
        assert manual.reader.horizontalScrollBar().maximum() == 0


def test_search_puts_headings_first_and_brings_the_words_into_view(qtbot, manual):
    qtbot.keySequence(manual, QKeySequence("Ctrl+F"))
    qtbot.keyClicks(manual.focusWidget(), "SOLD out")
    assert listed(manual) == ["Sold out", "Far down!"]
    for _ in range(2):
        qtbot.keyClick(manual.finder, Qt.Key.Key_Return)
    assert manual.reader.viewport().rect().contains(place_of(manual.reader, "sold out"))
    assert len(manual.reader.extraSelections()) == 2
    qtbot.keyClicks(manual.finder, " xyz")
    assert (listed(manual), manual.note.text()) == ([], "Nothing found. Try fewer words.")


def test_a_table_after_code_starts_with_its_header(manual):
    manual.open_at("acid.md")
    [table] = manual.reader.document().rootFrame().childFrames()
    assert table.cellAt(0, 0).firstCursorPosition().block().text() == "Option"


def test_links_follow_the_look(qapp, manual):
    theme.apply_theme(qapp, "dark")
    assert manual.reader.document().find("Zinc").charFormat().foreground().color().name() == theme.colours().accent


def test_a_missing_manual_says_so(qtbot, tmp_path):
    window = ManualWindow(folder=tmp_path / "gone")
    qtbot.addWidget(window)
    window.open_at()
    assert "Install PFSCM again" in window.reader.toPlainText()


def test_f1_opens_the_page_for_what_is_on_view(qtbot):
    driver = WindowDriver(qtbot)
    driver.press("F1")
    reader = driver.window.help_controller.manual.reader
    assert reader.page == "index.md"
    driver.workspace.open(example("starter"), "Starter")
    driver.press("Ctrl+3")
    driver.press("F1")
    assert reader.toPlainText().startswith("Reading a plan")
    driver.window.close()
    driver.wait_until(lambda: not driver.window.isVisible())
    assert not reader.isVisible()
    driver.leave()
