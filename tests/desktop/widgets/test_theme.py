import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QFileDialog, QPushButton, QToolButton

from pfscm_desktop.widgets import theme
from pfscm_desktop.widgets.theme import DARK, LIGHT, RESOURCES


def contrast(first, second):
    """The ratio that WCAG 2 defines."""

    def luminance(colour):
        linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in QColor(colour).getRgbF()[:3]]
        return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]

    darker, lighter = sorted([luminance(first), luminance(second)])
    return (lighter + 0.05) / (darker + 0.05)


@pytest.mark.parametrize("scheme", [LIGHT, DARK], ids=["light", "dark"])
def test_text_is_legible_on_its_backgrounds(scheme):
    pairs = [(ink, paper) for ink in ("text", "muted") for paper in ("window", "surface", "selection")]
    pairs += [(tone, f"{tone}_fill") for tone in ("error", "warning", "good", "info")] + [("on_accent", "accent")]
    assert [pair for pair in pairs if contrast(*(getattr(scheme, name) for name in pair)) < 4.5] == []


def test_icons_follow_the_look(qapp, qtbot):
    button = QPushButton()
    qtbot.addWidget(button)
    theme.set_icon(button, "stop")

    def centre():
        return button.icon().pixmap(24).toImage().pixelColor(12, 12).name()

    assert centre() == LIGHT.text
    theme.apply_theme(qapp, "dark")
    assert theme.colours() is DARK
    assert centre() == DARK.text


def test_every_icon_draws_something():
    icons = [theme.app_icon(), *(theme.icon(file.stem) for file in (RESOURCES / "icons").iterdir())]
    for icon in icons:
        image = icon.pixmap(16).toImage()
        assert any(image.pixelColor(x, y).alpha() for x in range(16) for y in range(16))


def test_twenty_products_have_twenty_colours():
    assert len({theme.series_colour(index).name() for index in range(20)}) == 20


@pytest.mark.parametrize("look", ["light", "dark"])
def test_the_file_dialogs_arrows_can_be_seen(qapp, qtbot, look):
    theme.apply_theme(qapp, look)
    dialog = QFileDialog(options=QFileDialog.Option.DontUseNativeDialog)
    qtbot.addWidget(dialog)
    dialog.show()
    for name in ("backButton", "forwardButton", "toParentButton"):
        image = dialog.findChild(QToolButton, name).icon().pixmap(16).toImage()
        pixels = (image.pixelColor(x, y) for x in range(image.width()) for y in range(image.height()))
        ink = max(pixels, key=QColor.alpha)
        assert ink.alpha() > 200 and contrast(ink, theme.colours().window) >= 3, name
