"""A report on the terminal. Charts and signature lines are left to the PDF."""

import shutil
import textwrap
from collections.abc import Sequence
from dataclasses import replace

from api.reports.bands import bands, runs
from api.reports.description import Column, Description, Facts, Notes, Table
from nasos.terminal.tables import print_table
from plant.accounts import printable
from plant.language import say

WIDTH = 80  # of prose, and of a table whose texts can be wrapped
PIPE_WIDTH = 132  # of a table that goes to a file or a program
GAP = 3  # between columns
LEAST_TEXT, LEAST_HEADING = 12, 8


def print_report(report: Description) -> None:
    for line in (report.title, report.place, report.period):
        _print_wrapped(line)
    for block in report.for_reading():
        if isinstance(block, Table):
            _print_table(block)
        elif isinstance(block, Facts):
            _print_pairs(block.title, [(one.column.heading, one.text) for one in block.facts])
        elif isinstance(block, Notes):
            _print_pairs(block.title, [(note.label, note.text) for note in block.notes])


def _print_wrapped(text: str, first: str = "", others: str = "") -> None:
    print(
        textwrap.fill(
            printable(text),
            WIDTH,
            initial_indent=first,
            subsequent_indent=others,
            break_on_hyphens=False,
        )
    )


def _print_pairs(title: str, pairs: Sequence[tuple[str, str]]) -> None:
    print()
    if title:
        _print_wrapped(title)
    indent = "  " * bool(title)
    for label, text in pairs:
        _print_wrapped(f"{label}: {text}" if label else text, indent, f"{indent}  ")


def _print_table(table: Table) -> None:
    if not table.rows:
        print("\n" + say("{title}: none.", title=table.title))
        return
    rows, count = table.texts([*table.rows, *table.totals]), len(table.rows)
    widths = _widths(table.columns, rows)
    room = shutil.get_terminal_size((PIPE_WIDTH, 0)).columns + GAP
    for number, places in enumerate(bands(table.columns, [w + GAP for w in widths], room)):
        columns, own = [table.columns[p] for p in places], [widths[p] for p in places]
        cells = [[_folded(row[p], widths[p]) for p in places] for row in rows]
        title = say("{title} (continued)", title=table.title) if number else table.title
        if len(groups := {column.group for column in columns} - {""}) == 1:
            title, columns = (
                f"{table.title}: {groups.pop()}",
                [replace(c, group="") for c in columns],
            )
        print_table(
            f"\n{title}",
            _headings(columns, own),
            cells[:count],
            cells[count:],
            texts=[place for place, column in enumerate(columns) if not column.is_number],
        )


def _folded(text: str, width: int) -> str:
    return text if len(text) <= width else textwrap.fill(text, width)


def _clipped(text: str, width: int) -> str:
    """It keeps the end, where a name has its key."""
    return text if len(text) <= width else f"…{text[1 - width :]}"


def _widths(columns: Sequence[Column], rows: Sequence[Sequence[str]]) -> list[int]:
    """Only texts give way, and only if that makes the table fit. A long one always does."""
    widths = []
    for place, column in enumerate(columns):
        words = [*column.heading.split(), column.shown_unit]
        least = min(len(column.heading), LEAST_HEADING)
        widths.append(max(least, *map(len, [*words, *(row[place] for row in rows)])))
    for most in (*range(WIDTH, LEAST_TEXT, -1), WIDTH // 2):
        own = [
            min(w, most) if c.kind == "text" else w for c, w in zip(columns, widths, strict=True)
        ]
        if sum(own) + GAP * (len(own) - 1) <= WIDTH:
            break
    return own


def _headings(columns: Sequence[Column], widths: Sequence[int]) -> list[str]:
    names = [textwrap.wrap(c.heading, width) for c, width in zip(columns, widths, strict=True)]
    depth = max(map(len, names))
    lines = [[""] * (depth - len(own)) + own for own in names]
    if any(column.shown_unit for column in columns):
        lines = [[*own, column.shown_unit] for own, column in zip(lines, columns, strict=True)]
    for group, places in runs(columns) if any(column.group for column in columns) else ():
        for place in places:
            lines[place].insert(0, _clipped(group, widths[place]))
    return ["\n".join(own) for own in lines]
