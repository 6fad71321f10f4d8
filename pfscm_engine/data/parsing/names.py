"""Compares names, whatever their case, spacing or keyboard, and recognises those of totals."""

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2069\ufeff\ufffe\uffff]")
_SURROGATE = re.compile("[\ud800-\udfff]")
_DIGIT = re.compile(r"\d")
# Arabic and Persian keyboards type different letters that look alike, and the joiners cannot be seen.
_LOOKALIKES = str.maketrans({"ي": "ی", "ى": "ی", "ك": "ک", "\u200c": " ", "\u200d": "", "ı": "i", "İ": "i", "’": "'"})
_TOTAL_WORDS = (
    r"(?:sub|sous|sotto|grand|grande|genel|ara|eind|hoved|del|väli|kaikki|gesamt|teil|zwischen|end|overall)?[ -]?"
    r"(?:total[set]?|totaux|totales|totaal|totalsum|totalsumma|sum|summe|summa|suma|somme|somma|soma|ergebnis|result"
    r"|resultado|résultat|gesamt|insgesamt|toplami?|yhteensä|i alt|razem|ogółem|celkem|spolu|(?:mezi)?součet|súčet"
    r"|(?:vég|rész)?összeg|összesen|ukupn[oi]|zbroj|zbir|vsota|skupaj|kokku|kopā|kopsumma|iš viso|jumlah|tổng|итог[ио]?"
    r"|всего|сумма|підсумок|разом|[ву]сього|общо|укупно|σύνολο|άθροισμα|סה.?כ|סכום|جمع|(?:ال)?مجموع|(?:ال)?إجمالی|요약"
    r"|총?합계|소계|총계)"
)
_TOTAL = re.compile(rf"\b{_TOTAL_WORDS}\b|[合小总總集総][计計]|汇总|加總| 計$|^計$|ผลรวม|รวม|कुल|योग$")
"""What Excel's Subtotal command and pivot tables call a total in each language, and what people type."""
_GRAND = re.compile(r"\b(?:général|general|geral|complessivo|końcowa|celkový|общий|загальний|γενικό|cộng|کل|الکلی)\b")


def clean_name(text: str) -> str:
    """Returns the text with composed accents and single plain spaces, and without invisible marks."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    return " ".join(unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", _INVISIBLE.sub("", text))).split())


def ascii_digits(text: str) -> str:
    return text if text.isascii() else _DIGIT.sub(lambda digit: str(int(digit[0])), text)


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """Returns a key that is equal for spellings that differ only in case, spacing, keyboard or stored accents."""
    plain = unicodedata.normalize("NFKC", clean_name(text)).translate(_LOOKALIKES)
    return " ".join(ascii_digits(plain).casefold().split())


@lru_cache(maxsize=1 << 12)
def fold_title(text: str) -> str:
    """Folds the names of sheets, columns and settings, where the breaks between words do not matter."""
    return re.sub(r"[\s_\-:*.]+", "", fold(text)).replace("center", "centre")


def closest(text: str, names: Iterable[str], cutoff: float = 0.75) -> str | None:
    """Returns the name that `text` is most likely a misspelling of."""
    by_fold = {fold(name): name for name in names}
    wanted = fold(text)
    if wanted in by_fold:
        return by_fold[wanted]
    if wanted.isdecimal():
        # Excel drops the zeros from 007 when it takes it for a number.
        return next((name for key, name in by_fold.items() if key.lstrip("0") == wanted.lstrip("0")), None)
    matches = difflib.get_close_matches(wanted, by_fold, n=1, cutoff=cutoff)
    return by_fold[matches[0]] if matches else None


def number_as_name(number: float) -> str:
    """Writes a number as a name: 101, and not 101.0."""
    return str(int(number)) if number.is_integer() and abs(number) < 1e16 else repr(float(number))


@lru_cache(maxsize=1 << 16)
def totalled_group(name: str) -> str | None:
    """Returns what a total is of: "north" for "North Subtotal", "" for "Grand total", and None for any other name."""
    rest, count = _TOTAL.subn("", fold(name))
    return _GRAND.sub("", re.sub(r"\(.*\)|^ ?(?:of|for|de|du)\b", "", rest)).strip(" :-*") if count else None
