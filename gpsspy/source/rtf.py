"""The text of an RTF document, as GPSS World's editor shows it."""

from __future__ import annotations

import codecs
import re
from dataclasses import dataclass, replace

_TOKEN = re.compile(
    r"\\([a-zA-Z]+)(-?[0-9]{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|[\r\n\0]+|([^\\{}\r\n\0]+)",
    re.DOTALL,
)
_CODE_PAGES = {
    0: 1252, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254,
    163: 1258, 177: 1255, 178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250,
}  # fmt: skip
_CHARACTERS = {
    "par": "\n", "line": "\n", "row": "\n", "\n": "\n", "\r": "\n", "tab": "\t", "cell": "\t",
    "emdash": "\u2014", "endash": "\u2013", "lquote": "\u2018", "rquote": "\u2019",
    "ldblquote": "\u201c", "rdblquote": "\u201d", "bullet": "\u2022", "emspace": " ",
    "enspace": " ", "~": " ", "_": "-", "\\": "\\", "{": "{", "}": "}",
}  # fmt: skip
_NOT_TEXT = {"fonttbl", "colortbl", "stylesheet", "info", "pict", "header", "footer", "*"}


@dataclass
class _Group:
    """The settings that a pair of braces saves and restores."""

    font: int = 0
    hidden: bool = False
    fallback: int = 1
    """How many characters follow each Unicode escape, for readers that lack Unicode."""


class _Reader:
    def __init__(self) -> None:
        self.group = _Group()
        self.default_font = 0
        self.default_page = 1252
        self.pages: dict[int, int] = {}
        self.text: list[str] = []
        self.pending = bytearray()
        self.skip = 0

    def add(self, data: bytes) -> None:
        skipped = min(self.skip, len(data))
        self.skip -= skipped
        if not self.group.hidden:
            self.pending += data[skipped:]

    def flush(self) -> None:
        """Bytes are in the code page of the current font, which can differ from the file's."""
        if self.pending:
            page = f"cp{self.pages.get(self.group.font, self.default_page)}"
            try:
                codecs.lookup(page)
            except LookupError:
                page = "cp1252"
            self.text.append(self.pending.decode(page, "replace"))
            self.pending.clear()

    def control(self, word: str, number: int) -> None:
        group = self.group
        if word in _NOT_TEXT:
            group.hidden = True
        elif word == "f":
            group.font = number
        elif word == "plain":
            group.font = self.default_font
        elif word == "deff":
            group.font = self.default_font = number
        elif word == "ansicpg":
            self.default_page = number
        elif word == "fcharset" and number in _CODE_PAGES:
            self.pages[group.font] = _CODE_PAGES[number]
        elif word == "uc":
            group.fallback = max(number, 0)
        elif word == "u" and not group.hidden:
            self.text.append(chr(number % 0x10000))
            self.skip = group.fallback
        elif word in _CHARACTERS and not group.hidden:
            self.text.append(_CHARACTERS[word])


def rtf_text(data: bytes) -> str:
    """`data` starts at the document's opening brace; what follows its closing one is dropped."""
    reader = _Reader()
    outer: list[_Group] = []
    for token in _TOKEN.finditer(data.decode("latin-1")):
        word, number, code, symbol, brace, plain = token.groups()
        if code or plain:
            reader.add(bytes.fromhex(code) if code else plain.encode("latin-1"))
            continue
        reader.flush()
        if brace == "{":
            outer.append(reader.group)
            reader.group = replace(reader.group)
        elif brace == "}":
            if len(outer) <= 1:
                break
            reader.group = outer.pop()
        elif word or symbol:
            reader.control(word or symbol, int(number or 0))
    reader.flush()
    # A character beyond 16 bits comes as two escapes.
    return "".join(reader.text).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
