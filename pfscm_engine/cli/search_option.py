"""--search, which changes the search's settings."""

import argparse
from dataclasses import fields

import pfscm_engine as engine


def add_search_option(parser: argparse.ArgumentParser) -> None:
    about = f"change some of the search's settings (default: {as_option(engine.SearchSettings())})"
    parser.add_argument("--search", metavar="NAME=VALUE,...", type=_settings, help=about.replace(",", ", "))


def as_option(settings: engine.SearchSettings) -> str:
    return ",".join(f"{name.replace('_', '-')}={value}" for name, value in vars(settings).items())


def _settings(text: str) -> engine.SearchSettings:
    known = {setting.name.replace("_", "-"): setting for setting in fields(engine.SearchSettings)}
    values = {}
    for part in text.split(","):
        name, _, typed = (piece.strip() for piece in part.partition("="))
        setting = known.get(name.replace("_", "-").lower())
        if setting is None:
            raise argparse.ArgumentTypeError(f'There is no setting "{name}". Choose from {", ".join(known)}.')
        try:
            values[setting.name] = int(typed) if isinstance(setting.default, int) else float(typed)
        except ValueError:
            raise argparse.ArgumentTypeError(f'{name} is "{typed}". Give it as in {name}={setting.default}.') from None
    try:
        return engine.SearchSettings(**values)  # type: ignore[arg-type]
    except engine.InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
