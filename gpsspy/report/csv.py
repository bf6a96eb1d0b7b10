"""Figures as CSV that a spreadsheet opens safely."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

from gpsspy.errors import printable
from gpsspy.report.figures import values
from gpsspy.results import Result

_FORMULA = re.compile(r"[\t\n]|\s*[-=+@]")
_NUMBER = re.compile(r"[-+]?[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?")


def result_csv(result: Result) -> str:
    """One row for each figure of each report. Reports count from 1."""
    rows = (
        (number, path, value)
        for number, report in enumerate(result.reports, 1)
        for path, value in values(report)
    )
    return write_rows([("report", "figure", "value")]) + write_rows(rows)


def write_rows(rows: Iterable[Iterable[object]]) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: object) -> object:
    if not isinstance(cell, str):
        return cell
    text = printable(cell)
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text
