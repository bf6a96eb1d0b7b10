"""A file's bytes to numbered lines, however it was saved."""

from __future__ import annotations

import codecs
import re
from typing import NamedTuple

from gpsspy.errors import Fault, Position

MAX_SOURCE = 10 * 1024 * 1024
TOO_LARGE = "the deck is larger than the limit of 10 MB"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SIGNATURES = {
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"%PDF": "a PDF document",
    b"PK\x03\x04": "a ZIP archive or a Word document",
    b"\xd0\xcf\x11\xe0": "a Word or Excel document",
    b"\x1f\x8b": "a gzip archive",
}
_BLANKS = str.maketrans(
    dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000\f\v", " ")
    | dict.fromkeys("\ufeff\u200b\u00ad", "")
)


class Text(NamedTuple):
    """Each line is the position of its first column."""

    lines: list[Position]
    saved_by_world: bool = False


def decode(data: bytes, file: str) -> Text:
    start = Position(file, 1)
    if len(data) > MAX_SOURCE:
        raise Fault(TOO_LARGE, start)
    for signature, what in _SIGNATURES.items():
        if data.startswith(signature):
            raise Fault(f"this is {what}, not a deck\nSave the model as plain text.", start)
    opening = data.find(b"{\\rtf")
    header = data[: max(opening, 0)]
    saved = b"\0" in header
    if opening >= 0 and (saved or not header.removeprefix(codecs.BOM_UTF8).strip()):
        from gpsspy.source.rtf import rtf_text

        text = rtf_text(data[opening:])
    else:
        text = decode_text(data)
    _refuse_other_files(text, saved, start)
    return Text(split_lines(text, file), saved)


def _refuse_other_files(text: str, saved: bool, start: Position) -> None:
    advice = "\nGive gpsspy the model itself, the .gps file."
    binary = "\0" in text or sum(c < " " and c not in "\t\n\r\f\v" for c in text[:2000]) > 20
    name = start.file.lower()
    if re.match(r"\s*GPSS World Simulation Report", text) or (saved and name.endswith(".gpr")):
        raise Fault("this is a report saved by GPSS World (.gpr), not a deck" + advice, start)
    journal = re.match(r"\s*[\d/.]+ [\d:]+ +Model Translation Begun", text)
    if journal or ((saved or binary) and name.endswith(".sim")):
        raise Fault("this is a simulation saved by GPSS World (.sim), not a deck" + advice, start)
    if binary:
        raise Fault("this is a binary file, not a deck\nSave the model as plain text.", start)


def decode_text(data: bytes) -> str:
    """Text in UTF-8, UTF-16, UTF-32 or a legacy code page, up to any Ctrl-Z."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if encoding is None and max(even, odd) > len(head) / 8 and min(even, odd) <= len(head) / 50:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    if encoding:
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            data = data.removeprefix(codecs.BOM_UTF8)
            readings = (data.decode(page, "replace") for page in ("cp1251", "cp866", "cp1252"))
            text = max(readings, key=_plausibility)
    # DOS pads a file after its Ctrl-Z. One in the middle of a line, with much more, is no such end.
    before, _, after = text.partition("\x1a")
    return (before if len(after) < 512 or before.endswith(("\n", "\r")) else text).rstrip("\0")


def _plausibility(text: str) -> int:
    """Scores a reading by its words: Cyrillic letters come in runs, accented ones singly.

    A deck has too little prose for a statistical detector.
    """
    score = 0
    for word in re.findall(r"[A-Za-z\u0080-\U0010ffff]+", text[:200_000].replace("\u00a0", " ")):
        if word.isascii():
            continue
        cyrillic = len(re.findall(r"[\u0410-\u044f\u0451\u0401\u0456\u0457\u0454]", word))
        accented = len(re.findall(r"[\u00c0-\u00ff]", word))
        latin = len(re.findall("[A-Za-z]", word))
        marks = len(re.findall(r"[\u2013\u2014\u2018-\u201e\u2026\u2116\u00ab\u00bb\u00b1]", word))
        score -= 3 * (len(word) - cyrillic - accented - latin - marks)
        score += accented if accented <= latin + 1 else -accented
        if latin:
            score -= cyrillic
        elif cyrillic and len(word) > 1:
            usual_case = word.islower() or word.isupper() or word.istitle()
            score += cyrillic if usual_case and len(set(word)) > 1 else -cyrillic
    return score


def split_lines(text: str, file: str) -> list[Position]:
    lines = re.split(r"\r*\n|\r", text.translate(_BLANKS))
    if not lines[-1]:
        lines.pop()
    return [Position(file, number, 1, line) for number, line in enumerate(lines, 1)]
