"""A calculation's dataclass as JSON or as tables. The ends of its fields' names give the units.

A field with `repr=False` serves a plot, and is left out. A list of dataclasses is a table of its
own, and a list of numbers is only in the JSON. `notes` follow the tables.
"""

import json
import math
import textwrap
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from plant.language import numeral

UNITS = {
    "_kwh_per_1000m3": "kWh/1000m3",
    "_percent": "%",
    "_years": "years",
    "_s2m5": "s2/m5",
    "_kgm2": "kg·m2",
    "_m3s": "m3/s",
    "_rpm": "rpm",
    "_deg": "deg",
    "_kwh": "kWh",
    "_kpa": "kPa",
    "_mpa": "MPa",
    "_kw": "kW",
    "_mm": "mm",
    "_ms": "m/s",
    "_m2": "m2",
    "_m3": "m3",
    "_m": "m",
    "_s": "s",
    "_h": "h",
}
DIGITS = 4
MOST_COLUMNS = 10  # a wider table is turned on its side
CAPITALS = {"npsh": "NPSH", "chezy": "Chézy", "bep": "BEP", "reynolds": "Reynolds"}


def show(title: str, result: object, format: str) -> None:
    content = _plain(result)
    if format == "json":
        print(json.dumps(content, indent=2, allow_nan=False))
        return
    from nasos.terminal.tables import print_table

    notes = content.pop("notes", [])
    rows = [
        (_heading(key, ", "), _cell(key, value))
        for key, value in content.items()
        if not isinstance(value, list | dict)
    ]
    if rows:
        print_table(title, ["Quantity", "Value"], rows)
    else:
        print(title)
    for key, value in content.items():
        records = [value] if isinstance(value, dict) else value
        if isinstance(records, list) and records and isinstance(records[0], dict):
            notes += _print_records(f"\n{_heading(key, ', ')}", records)
    if notes:
        print("", *(textwrap.fill(note, 100, subsequent_indent="  ") for note in notes), sep="\n")


def _print_records(title: str, records: list[dict[str, Any]]) -> list[str]:
    """Returns their notes. A record with a `reason` has no figures, so it is only a note."""
    from nasos.terminal.tables import print_table

    notes = [
        f"{_cell(*next(iter(record.items())))}: {note}"
        for record in records
        for note in filter(None, [record.get("reason"), *record.get("notes", [])])
    ]
    records = [record for record in records if not record.get("reason")]
    keys = [
        key
        for key in (records[0] if records else ())
        if key != "notes" and any(_is_cell(record[key]) for record in records)
    ]
    rows = [[_cell(key, record[key]) for key in keys] for record in records]
    if len(keys) > MOST_COLUMNS and len(rows) < MOST_COLUMNS:
        columns = zip(keys, *rows, strict=True)
        headings, *turned = [[_heading(key, ", "), *cells] for key, *cells in columns]
        print_table(title, ["\n".join(textwrap.wrap(own, 12)) for own in headings], turned)
    elif rows:
        print_table(title, ["\n".join(textwrap.wrap(_heading(k, " "), 10)) for k in keys], rows)
    return notes


def _is_cell(value: object) -> bool:
    if isinstance(value, list):
        return all(isinstance(item, str) for item in value)
    return value is not None and not isinstance(value, dict)


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {f.name: _plain(getattr(value, f.name)) for f in fields(value) if f.repr}
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:z.10g}") if math.isfinite(value) else None
    return value


def _heading(key: str, before_unit: str) -> str:
    ending = next((ending for ending in UNITS if key.endswith(ending)), "")
    words = " ".join(CAPITALS.get(word, word) for word in key.removesuffix(ending).split("_"))
    return words[0].upper() + words[1:] + (f"{before_unit}{UNITS[ending]}" if ending else "")


def _cell(key: str, value: object) -> str:
    if isinstance(value, list):
        return ",".join(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and value:
        decimals = min(max(DIGITS - 1 - math.floor(math.log10(abs(value))), 0), 6)
        if key.endswith("_m"):  # a level needs its centimetres, however high it lies
            decimals = min(max(decimals, 2), 3)
        elif value.is_integer() and key.endswith(("_mm", "_kw", "_rpm", "_h")):
            decimals = 0  # a standard size, or what was typed
        return numeral(value, 1 if key.endswith("_percent") else decimals)
    return numeral(value) if value is None or isinstance(value, int | float) else str(value)
