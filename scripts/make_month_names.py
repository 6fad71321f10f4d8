"""Remakes the reader's table of month names from the Unicode CLDR, as Babel ships it.

Babel's data is far larger than this table and slow to search, so it is not needed to run PFSCM.
"""

import json
from pathlib import Path

from babel import Locale, localedata

TARGET = Path(__file__).parents[1] / "pfscm_engine" / "data" / "parsing" / "month_names.json"
CREDIT = "From the Unicode CLDR. Copyright Unicode, Inc., under the Unicode License v3 (unicode.org/license.txt)."


def month_names(locale: Locale) -> list[list[str]]:
    forms = [locale.months[use][width] for use in ("format", "stand-alone") for width in ("wide", "abbreviated")]
    names = [{form[month].casefold().rstrip(".") for form in forms} for month in range(1, 13)]
    return [sorted(name for name in spellings if not any(map(str.isdigit, name))) for spellings in names]


def main() -> None:
    languages: dict[str, list[list[str]]] = {}
    for identifier in sorted(localedata.locale_identifiers()):
        names = month_names(Locale.parse(identifier))
        if all(names) and names not in languages.values():
            languages[identifier] = names
    lines = [f'"{name}": {json.dumps(names, ensure_ascii=False)}' for name, names in languages.items()]
    body = ",\n".join(lines)
    TARGET.write_text(f'{{"credit": "{CREDIT}", "languages": {{\n{body}\n}}}}\n', encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
