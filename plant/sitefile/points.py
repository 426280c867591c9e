"""A device's points, written out or repeated from a list."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from plant.devices import BIT_TABLES, ORDERS, STRUCT_CODES, TABLES, ModbusPoint, MqttPoint
from plant.errors import NasosError, quoted
from plant.sitefile.fields import Field, given, parse_integer
from plant.sitefile.tags import TagList
from plant.units import Dimension, parse_quantity

MAX_POINTS = 1_000_000
_SHARED_KEYS = "unit scale offset invalid absolute own"


@dataclass(frozen=True)
class Placement:
    """A point's description, the tag that it feeds, and how far its address is moved."""

    tag: str
    field: Field
    shift: dict[str, int]


def placements(device: Field, lists: dict[str, Field], tags: TagList) -> Iterator[Placement]:
    for tag, field in device["points"].entries().items():
        yield Placement(tag, field, {})
    for item in device["repeat"].items():
        item.keys(required="list for", optional="start step")
        points = item["list"].lookup(lists, "point list")
        entries = points.entries() if points is not None else {}
        owners = [o for entry in item["for"].items() for o in entry.parsed(tags.owners) or []]
        start, step = _by_table(item["start"]), _by_table(item["step"])
        if len(owners) * len(entries) > MAX_POINTS:
            item.error(f"this makes more than {MAX_POINTS:,} points.")
            continue
        if device["modbus"] and len(owners) > 1 and not item["step"]:
            item.error('"step" is missing: each would read the same addresses.')
        for count, owner in enumerate(owners):
            shift = {table: start[table] + count * step[table] for table in TABLES}
            for signal, field in entries.items():
                yield Placement(f"{owner}.{signal}", field, shift)


def _by_table(field: Field) -> dict[str, int]:
    """One number for all tables, or one for each."""
    if not field.is_mapping:
        return dict.fromkeys(TABLES, field.integer(0, 65535) or 0)
    field.keys(optional=" ".join(TABLES))
    return {table: field[table].integer(0, 65535) or 0 for table in TABLES}


def modbus_point(place: Placement, tags: TagList) -> ModbusPoint:
    field = place.field
    field.keys(required="address", optional=f"table type order bit {_SHARED_KEYS}")
    table = field["table"].choice(TABLES, "table") or "holding"
    if table in BIT_TABLES and (field["type"] or field["order"] or field["bit"]):
        field.error(f"a {table} is one bit, so it has no type, order or bit.")
    type_name = field["type"].choice(STRUCT_CODES, "type") or "uint16"
    if field["bit"] and type_name.startswith("float"):
        field["bit"].error("a bit can be picked from an integer type only.")
    invalid = [item.parsed(lambda text: _raw(text, type_name)) for item in field["invalid"].items()]
    point = ModbusPoint(
        table=table,
        address=(field["address"].integer(0, 65535) or 0) + place.shift.get(table, 0),
        type=type_name,
        order=field["order"].choice(ORDERS, "order") or "ABCD",
        bit=field["bit"].integer(0, int(type_name[-2:]) - 1),
        invalid=tuple(raw for raw in invalid if raw is not None),
        **_conversion(place, tags),
    )
    if point.end > 65536:
        field["address"].error(f"{place.tag} would end past the last address, 65535.")
    first = {"holding": 40001, "input": 30001}.get(table)
    if first and not place.shift and first <= point.address < first + 9999:
        field["address"].warn(
            f"addresses count from 0. If the manual's first register is {first}, "
            f"write {point.address - first}."
        )
    return point


def _raw(text: str, type_name: str) -> float:
    """A raw value as the type decodes it, so that 0x8000 and −32768 are the same int16."""
    code, bits = STRUCT_CODES[type_name], int(type_name[-2:])
    try:
        if type_name.startswith("float") and "x" not in text.lower():
            data = struct.pack(f">{code}", parse_quantity(text, Dimension.NUMBER))
        else:
            whole = parse_integer(text)
            data = whole.to_bytes(bits // 8, "big", signed=whole < 0)
    except OverflowError:
        raise NasosError(f"{quoted(text)} does not fit {type_name}.") from None
    return float(struct.unpack(f">{code}", data)[0])


def mqtt_point(place: Placement, tags: TagList) -> MqttPoint:
    field = place.field
    field.keys(required="topic", optional=f"field time_field {_SHARED_KEYS}")
    station, _, unit = place.tag.rpartition(".")[0].partition(".")

    def filled(text: str) -> str:
        return text.replace("{station}", station).replace("{unit}", unit)

    topic = field["topic"].parsed(filled)
    if topic is not None and (not 0 < len(topic) <= 1000 or set(topic) & set("+#\0")):
        field["topic"].error("a point reads one topic, of 1 to 1000 characters, with no + or #.")
    if field["time_field"] and not field["field"]:
        field.error('"time_field" needs "field", to say where the value is.')
    invalid = [item.number() for item in field["invalid"].items()]
    return MqttPoint(
        topic=topic or "",
        field=field["field"].parsed(filled),
        time_field=field["time_field"].parsed(filled),
        invalid=tuple(raw for raw in invalid if raw is not None),
        **_conversion(place, tags),
    )


def _conversion(place: Placement, tags: TagList) -> dict[str, Any]:
    field = place.field
    scale, offset = given(field["scale"].number(), 1.0), field["offset"].number() or 0.0
    if scale == 0:
        field["scale"].error("a scale of 0 would hide every reading.")
    try:
        unit = tags.claim(
            place.tag, field["unit"].text(), "measured", field, own=field["own"].flag()
        )
    except NasosError as error:
        field.error(str(error))
        return {"tag": place.tag}
    bias = unit.to_inner(offset)
    if field["absolute"].flag():
        if unit.dimension is not Dimension.PRESSURE:
            field["absolute"].error("only a pressure can be absolute.")
        bias -= tags.stations[place.tag.partition(".")[0]].air_pressure
    return {"tag": place.tag, "gain": scale * unit.factor, "bias": bias}
