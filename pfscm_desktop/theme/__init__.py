"""The window's light and dark looks: colours, icons and the roles that the style sheet knows."""

from pfscm_desktop.theme.icons import app_icon, icon, set_icon
from pfscm_desktop.theme.look import LOOKS, apply_theme, on_change
from pfscm_desktop.theme.palettes import Colours, colours, series_colour
from pfscm_desktop.theme.roles import icon_button, label, named, set_role, switch, tooltip

__all__ = [
    "LOOKS",
    "Colours",
    "app_icon",
    "apply_theme",
    "colours",
    "icon",
    "icon_button",
    "label",
    "named",
    "on_change",
    "series_colour",
    "set_icon",
    "set_role",
    "switch",
    "tooltip",
]
