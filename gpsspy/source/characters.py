"""Explains characters that look right and are not, as word processors and keyboards put in."""

from __future__ import annotations

import unicodedata

_LOOK_ALIKES = (
    dict(
        zip(
            "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0423\u0425\u0406"
            "\u0430\u0435\u043a\u043e\u0440\u0441\u0443\u0445\u0456",
            "ABEKMHOPCTYXIaekopcyxi",
            strict=True,
        )
    )
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2018\u2019\u201a\u2032", "'")
    | dict.fromkeys("\u201c\u201d\u201e\u00ab\u00bb", '"')
    | {"\u00d7": "*", "\uff0c": ",", "\uff1b": ";", "\uff08": "(", "\uff09": ")"}
)
_TO_ASCII = str.maketrans(_LOOK_ALIKES)


def as_meant(text: str) -> str:
    """The text with each look-alike replaced by the character that it resembles."""
    return text.translate(_TO_ASCII)


def first_foreign(text: str) -> int | None:
    """The index of the first character outside ASCII."""
    return next((index for index, c in enumerate(text) if not c.isascii()), None)


def explain(character: str) -> str:
    name = unicodedata.name(character, "an unnamed character")
    what = f"{character!r} (U+{ord(character):04X}, {name})"
    meant = _LOOK_ALIKES.get(character)
    if meant is None:
        return f"{what} cannot stand in a statement\nOnly comments and strings may hold it."
    if meant.isalpha():
        return f"{what} is a Cyrillic letter that looks like the Latin {meant}\nType it again."
    return f"{what} is typographic, not the plain {meant}\nType it again in a plain-text editor."
