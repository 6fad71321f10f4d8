from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from pfscm_desktop.widgets.message_bar import MessageBar


def test_a_name_stays_text_and_a_long_list_is_folded(qtbot):
    bar = MessageBar()
    qtbot.addWidget(bar)
    bar.post("open", "error", "\n".join(f"<b>Farm {number}</b>" for number in range(50)))
    label = bar.findChild(QLabel)
    assert label.textFormat() is Qt.TextFormat.PlainText
    assert label.text() == "<b>Farm 0</b>\n<b>Farm 1</b>\n<b>Farm 2</b> …"
    assert "Show all" in bar.current["open"].buttons


def test_a_message_pushed_out_by_newer_ones_comes_back(qtbot):
    bar = MessageBar()
    qtbot.addWidget(bar)
    for topic in "abcd":
        bar.post(topic, "info", topic)
    assert not bar.current["a"].isVisible()
    qtbot.mouseClick(bar.current["d"].dismiss, Qt.MouseButton.LeftButton)
    assert bar.current["a"].isVisible()
