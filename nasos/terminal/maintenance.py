"""The journals of maintenance on the terminal."""

import textwrap
from collections.abc import Sequence

from api.journals import JournalEntry
from nasos.terminal.tables import aligned, to_the_minute
from plant.journal_rules import cost_text
from plant.journals import MOMENTARY

WIDTH = 80


def print_entries(entries: Sequence[JournalEntry], currency: str) -> None:
    if not entries:
        print("No entries.")
        return
    rows = [("Id", "Unit", "What", "From", "To")]
    for entry in entries:
        end = "" if entry.kind in MOMENTARY else to_the_minute(entry.end) if entry.end else "open"
        rows.append(
            (str(entry.id), entry.unit, entry.task or entry.kind, to_the_minute(entry.start), end)
        )
    headings, *lines = aligned(rows)
    print(headings)
    indent = " " * headings.index("Unit")
    for line, entry in zip(lines, entries, strict=True):
        print(line)
        cost = "" if entry.cost is None else cost_text(entry.cost, currency)
        parts = "after a failure" * entry.failure, cost, entry.user and f"by {entry.user}"
        if more := ": ".join(filter(None, [", ".join(filter(None, parts)), entry.note])):
            print(textwrap.fill(more, WIDTH, initial_indent=indent, subsequent_indent=indent))
