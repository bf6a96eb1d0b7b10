"""Finds a line's fields by their content, never by their columns: label, verb and operands."""

from __future__ import annotations

import re
from collections.abc import Collection
from os.path import commonprefix
from typing import NamedTuple

from gpsspy.dialect.attributes import ANY_SNA, split_sna
from gpsspy.dialect.declaration import Verb
from gpsspy.dialect.library import LIBRARY
from gpsspy.source.characters import as_meant

_WORD = re.compile(r"\s*([^\s;(,\"]+)")
_LINE_NUMBER = re.compile(r"\s*[0-9]+(?:\.[0-9]+)?(?=\s|$)")
_LENGTH = re.compile(r"(V?CHAR)\*[0-9]+")
_NAME = re.compile(r"[A-Z][A-Z0-9_]*")
_OPERAND_START = re.compile(r"[-+]?\.?[0-9]|[,(&'\"]|\.[A-Z&*(]|\*[-+]?[0-9]|-[A-Z&(]|K[0-9]+\b")
_JOINS = re.compile(r"\s*(\|\||[<>!]=|[-+*/@=<>#\\^&|]|AND\b|OR\b)\s*", re.IGNORECASE)


class Word(NamedTuple):
    text: str
    start: int
    end: int


class Head(NamedTuple):
    """The start of a statement. `verb` is None if `word`, which should be one, is unknown."""

    label: Word | None
    word: Word
    verb: Verb | None
    numbered: bool = False


def word_at(text: str, start: int) -> Word | None:
    match = _WORD.match(text, start)
    return Word(match[1].upper(), match.start(1), match.end()) if match else None


def exact_verb(word: Word | None, verbs: dict[str, Verb]) -> Verb | None:
    if word is None:
        return None
    sized = _LENGTH.fullmatch(word.text)
    return verbs.get(sized[1] if sized else word.text)


def inexact_verb(word: Word | None, verbs: dict[str, Verb]) -> Verb | None:
    """The verb with the longest common prefix of at least four letters."""
    if word is None:
        return None
    similar = [name for name in verbs if len(name) >= 4 and name[:4] == word.text[:4]]
    best = max(similar, key=lambda name: len(commonprefix([name, word.text])), default="")
    return verbs.get(best)


def looks_like_operand(text: str, symbols: Collection[str] = ()) -> bool:
    """Whether the text starts with a number, an attribute, a call or one of these symbols."""
    text = as_meant(text.lstrip()[:200]).upper()
    if _OPERAND_START.match(text):
        return not re.match(r"\((?![0-9&(-]|[A-Z]+[0-9$(])[A-Z]+ [A-Z]", text)
    name = _NAME.match(text)
    if name is None:
        return False
    following = text[name.end() : name.end() + 1]
    if following and following in "$*(" and (name[0] in ANY_SNA or name[0] in LIBRARY):
        return True
    return name[0] in symbols or following == "=" or split_sna(name[0], ANY_SNA) is not None


def read_head(
    text: str, verbs: dict[str, Verb], jumps: Collection[str], cards: bool, numbers: bool
) -> Head | None:
    """`cards` allows inexact verbs, and `numbers` a line number. None means no statement."""
    number = _LINE_NUMBER.match(text) if numbers else None
    if number:
        head = _read_head(text, number.end(), verbs, jumps, cards)
        # A number before a definition that has no other label is the entity's number.
        if not (head and head.verb and head.label is None and _takes_number(head, text)):
            return head and head._replace(numbered=True)
    return _read_head(text, 0, verbs, jumps, cards)


def _takes_number(head: Head, text: str) -> bool:
    assert head.verb is not None
    sole_capacity = head.verb.name == "STORAGE" and "," not in text.partition(";")[0]
    return head.verb.needs_label or sole_capacity


def _read_head(
    text: str, start: int, verbs: dict[str, Verb], jumps: Collection[str], cards: bool
) -> Head | None:
    first = word_at(text, start)
    if first is None:
        rest = text[start:].lstrip()
        at = len(text) - len(rest)
        return Head(None, Word(rest[0], at, at + 1), None) if rest and rest[0] != ";" else None
    if first.text[0] == "*":
        return None
    second = word_at(text, first.end)
    if second and text[second.end : second.end + 1] == ",":
        second = None
    one, two = exact_verb(first, verbs), exact_verb(second, verbs)
    if second and two and (not one or _is_label(one, two, text[second.end :], jumps, cards)):
        return Head(first, second, two)
    if one:
        return Head(None, first, one)
    if cards:
        one, two = inexact_verb(first, verbs), inexact_verb(second, verbs)
        if second and two:
            rest = text[second.end :]
            abbreviation = one is not None and one.name.startswith(first.text)
            if not one or not abbreviation or _is_label(one, two, rest, jumps, cards):
                return Head(first, second, two)
        if one:
            return Head(None, first, one)
    return _unknown(first, second, text, verbs)


def _is_label(one: Verb, two: Verb, rest: str, jumps: Collection[str], cards: bool) -> bool:
    """Both words are verbs: the first is the verb, unless only the other reading works."""
    rest = rest.partition(";")[0].strip()
    if two.required and not rest:
        return False
    if not (two.is_block or two.needs_label or two.name in ("STORAGE", "HERE", "FILEDEF")):
        return one.name in jumps and not one.required
    if one.name in jumps or one.needs_label or one.needs_operator or one.required > 1:
        return True
    if not one.is_block and one.name in ("START", "STORAGE", "INITIAL"):
        return True
    if not cards:
        return bool(rest) or not one.operands
    return looks_like_operand(rest) or (two.needs_operator and rest.split()[0] in two.operators)


def _unknown(first: Word, second: Word | None, text: str, verbs: dict[str, Verb]) -> Head:
    """Blames the word that is more like a verb."""
    from difflib import SequenceMatcher

    def likeness(word: Word) -> float:
        meant = as_meant(word.text[:40]).upper()
        similar = (name for name in verbs if abs(len(name) - len(meant)) <= 2)
        return max((SequenceMatcher(None, meant, name).ratio() for name in similar), default=0)

    if second is None or not second.text[0].isalpha():
        return Head(None, first, None)
    third = looks_like_operand(text[second.end :])
    if third or likeness(second) > max(likeness(first), 0.7):
        return Head(first, second, None)
    return Head(None, first, None)


def operands_end(text: str, start: int, spaced: bool, symbols: Collection[str] = ()) -> int:
    """Where the operand field that begins at `start` ends.

    A blank ends it, but not inside quotes or parentheses, nor beside a comma. If `spaced`,
    blanks may also stand around operators and before a call's parenthesis.
    """
    depth = 0
    at = start
    while at < len(text):
        c = text[at]
        if c in "'\"":
            closing = text.find(c, at + 1)
            at = at if closing < 0 else closing
        elif c == ";" or (depth == 0 and text.startswith("//", at)):
            break
        elif c in "([":
            depth += 1
        elif c in ")]":
            depth -= 1
        elif c.isspace() and depth <= 0:
            following = len(text) - len(text[at:].lstrip())
            if not _continues(text, start, at, following, spaced, symbols):
                break
            at = following - 1
        at += 1
    return start + len(text[start:at].rstrip())


def _continues(
    text: str, start: int, blank: int, following: int, spaced: bool, symbols: Collection[str]
) -> bool:
    before, after = text[max(start, blank - 20) : blank], text[following : following + 200]
    if not after or after[0] == ";":
        return False
    if after[0] == ",":
        return True
    if before.endswith(","):
        alone = re.match(r"[A-Za-z][\w$]*(,|\s*(;|$)|\s\s|\t)", after) is not None
        near = following - blank == 1 and after[0].isalpha()
        return near or alone or looks_like_operand(after, symbols)
    if not spaced:
        return False
    if re.search(r"([-+*/@=<>#\\^&|~]|\b(AND|OR|NOT)|'[A-Z]{1,3}')$", before, re.IGNORECASE):
        return True
    if re.match(r"'[A-Z]{1,3}'", after, re.IGNORECASE) or (
        after[0] == "(" and before[-1].isalpha()
    ):
        return True
    join = _JOINS.match(after)
    if join is None or after.startswith("//"):
        return False
    return join[1] not in "*-" or looks_like_operand(after[join.end() :], symbols)
