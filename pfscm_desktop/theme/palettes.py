"""Every colour of the two looks."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QGuiApplication, QPalette


@dataclass(frozen=True)
class Colours:
    """Each is "#rrggbb". Text in `error`, `warning`, `good` or `info` is legible on its `_fill`."""

    dark: bool
    window: str
    surface: str  # cards, grids and plots
    stripe: str
    hover: str
    grid: str
    border: str
    outline: str  # of fields and buttons
    text: str
    muted: str
    disabled: str
    accent: str
    accent_hover: str
    on_accent: str
    selection: str
    error: str
    error_fill: str
    warning: str
    warning_fill: str
    good: str
    good_fill: str
    info: str
    info_fill: str
    series: tuple[str, ...]


LIGHT = Colours(
    dark=False,
    window="#f4f6f7",
    surface="#ffffff",
    stripe="#f9fafb",
    hover="#e8ecee",
    grid="#e6eaec",
    border="#d9dfe3",
    outline="#b9c2c9",
    text="#1b242b",
    muted="#59666f",
    disabled="#9ca7af",
    accent="#13714f",
    accent_hover="#0e5c40",
    on_accent="#ffffff",
    selection="#d2ebdf",
    error="#b3261e",
    error_fill="#fce4e1",
    warning="#835400",
    warning_fill="#fdf0cf",
    good="#13714f",
    good_fill="#dcf2e6",
    info="#1a5fa6",
    info_fill="#e1eefb",
    series=("#2272b4", "#e08a12", "#17966b", "#c8508f", "#6d5bc4", "#55aedd", "#c9502a", "#7b8791"),
)
DARK = Colours(
    dark=True,
    window="#171b1f",
    surface="#21262b",
    stripe="#252b30",
    hover="#2f363d",
    grid="#2f363c",
    border="#363e45",
    outline="#515c66",
    text="#e6eaed",
    muted="#a0abb4",
    disabled="#66717a",
    accent="#4cc596",
    accent_hover="#6bd5ab",
    on_accent="#0b1f17",
    selection="#1f4337",
    error="#ff9a91",
    error_fill="#4a2523",
    warning="#f0c05a",
    warning_fill="#42361a",
    good="#62d3a5",
    good_fill="#1c3b30",
    info="#84bdf5",
    info_fill="#1d3349",
    series=("#58a6e8", "#f2ab45", "#45c496", "#e583b7", "#a294ee", "#9ad7f3", "#f07f5a", "#a3aeb7"),
)


def colours() -> Colours:
    """The colours in force. Ask again after `on_change`."""
    return DARK if QGuiApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128 else LIGHT


def series_colour(index: int) -> QColor:
    """The colour of a chart's series. Past the listed ones, hues come round again in another shade."""
    series = colours().series
    lap, position = divmod(index, len(series))
    return QColor(series[position]).darker((100, 150, 72)[lap % 3])


def qt_palette(scheme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(scheme.surface), QColor(scheme.window))
    text_roles = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for colour, roles in (
        (scheme.text, text_roles),
        (scheme.surface, (role.Base, role.Button, role.ToolTipBase)),
        (scheme.stripe, (role.AlternateBase,)),
        (scheme.muted, (role.PlaceholderText,)),
        (scheme.selection, (role.Highlight,)),
        (scheme.accent, (role.Accent, role.Link, role.LinkVisited)),
        (scheme.border, (role.Mid,)),
        (scheme.grid, (role.Midlight,)),
        (scheme.outline, (role.Dark,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in text_roles:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(scheme.disabled))
    return palette
