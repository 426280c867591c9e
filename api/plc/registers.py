"""The register map. PLC programs rely on it: append to the lists, and never move an entry."""

import math
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from api.plc.results import SITE, Results
from plant.alarms import Kind
from plant.outputs import BLOCK_STEP, ModbusOutput
from plant.quality import Quality
from plant.site import Site

# Offsets in a block. All of it fits in the 125 registers of one read.
HEARTBEAT, NUMBER, TIME, WORST, ACTIVE, UNACKNOWLEDGED, VALUES, QUALITIES = (
    0,
    1,
    2,
    4,
    8,
    12,
    20,
    90,
)
MAX_KINDS, MAX_SIGNALS = 64, 35

# None is 0, so a PLC's cleared memory never looks good.
QUALITY_CODES: dict[Quality, int] = {
    "good": 1,
    "estimated": 2,
    "stale": 3,
    "bad": 4,
    "unavailable": 5,
}
ALARM_BITS: dict[Kind, int] = {
    "limit": 0,
    "rate": 1,
    "state": 2,
    "communication": 3,
    "storage": 4,
    "configuration": 5,
    "cavitation": 6,
    "working_range": 7,
    "surge": 8,
    "low_efficiency": 9,
    "shut_valve": 10,
    "dry_running": 11,
    "reverse_rotation": 12,
    "trip": 13,
    "overload": 14,
    "bearing": 15,
    "oil": 16,
    "winding": 17,
    "cooling_water": 18,
    "vibration": 19,
    "starts": 20,
    "instruments": 21,
    "rack": 22,
    "low_forebay": 23,
    "high_outlet": 24,
    "sump": 25,
    "burst": 26,
    "blackout": 27,
    "early_warning": 28,
}
UNIT_SLOTS = {
    "operating": 0,
    "speed_ratio": 1,
    "delivery": 2,
    "flow_estimate": 3,
    "head": 4,
    "input_power": 5,
    "shaft_power": 6,
    "hydraulic_power": 7,
    "pump_efficiency": 8,
    "unit_efficiency": 9,
    "curve_head": 10,
    "curve_efficiency": 11,
    "bep_ratio": 12,
    "npsh_available": 13,
    "npsh_required": 14,
    "cavitation_margin": 15,
    "specific_energy": 16,
    "cost_rate": 17,
    "waste_rate": 18,
    "flow_uncertainty": 19,
}
STATION_SLOTS = {
    "delivery": 0,
    "input_power": 1,
    "static_lift": 2,
    "specific_energy": 3,
    "cost_rate": 4,
    "waste_rate": 5,
}

_FLOAT32_MAX = 3.4e38


@dataclass(frozen=True)
class Entry:
    address: int  # on the wire, from 0
    bit: int | None
    type: str
    name: str
    unit: str = ""


def register_map(site: Site, settings: ModbusOutput) -> Iterator[Entry]:
    for number, owner in ({0: SITE} | settings.blocks).items():
        start, prefix = number * BLOCK_STEP, f"{owner}." if owner else ""
        yield Entry(start + HEARTBEAT, None, "uint16", f"{prefix}heartbeat")
        yield Entry(start + NUMBER, None, "uint16", f"{prefix}block")
        yield Entry(start + TIME, None, "uint32", f"{prefix}time", "s")
        yield Entry(start + WORST, None, "uint16", f"{prefix}worst_priority")
        for offset, group in ((ACTIVE, "active"), (UNACKNOWLEDGED, "unacknowledged")):
            for kind, bit in ALARM_BITS.items():
                yield Entry(start + offset + bit // 16, bit % 16, "bit", f"{prefix}{group}.{kind}")
        slots = {f"{prefix}{signal}": slot for signal, slot in _slots(owner).items()}
        for name, slot in slots.items():
            unit = site.tags[name].measure.name
            yield Entry(start + VALUES + 2 * slot, None, "float32", name, unit)
        for name, slot in slots.items():
            yield Entry(start + QUALITIES + slot, None, "uint16", f"{name}.quality")


def read_registers(
    results: Results, settings: ModbusOutput, first: int, count: int
) -> bytes | None:
    """None if any of them lies in a block that nothing has."""
    numbers = range(first // BLOCK_STEP, (first + count - 1) // BLOCK_STEP + 1)
    if any(number and number not in settings.blocks for number in numbers):
        return None
    image = b"".join(_block(results, settings, number) for number in numbers)
    return image[2 * (first % BLOCK_STEP) :][: 2 * count]


def _slots(owner: str) -> dict[str, int]:
    return {} if owner == SITE else UNIT_SLOTS if "." in owner else STATION_SLOTS


def _block(results: Results, settings: ModbusOutput, number: int) -> bytes:
    owner, words = settings.blocks.get(number, SITE), [0] * BLOCK_STEP

    def put(offset: int, code: str, value: float) -> None:
        data = struct.pack(f">{code}", value)
        words[offset : offset + 2] = struct.unpack(
            ">HH", bytes(data["ABCD".index(letter)] for letter in settings.order)
        )

    alarms, values = results.alarms(owner), results.values(owner)
    words[HEARTBEAT], words[NUMBER], words[WORST] = results.heartbeat, number, alarms.worst
    put(TIME, "I", int(results.time) % 2**32)
    words[ACTIVE : ACTIVE + MAX_KINDS // 16] = _bits(alarms.active)
    words[UNACKNOWLEDGED : UNACKNOWLEDGED + MAX_KINDS // 16] = _bits(alarms.unacknowledged)
    for signal, slot in _slots(owner).items():
        value, quality = values[signal]["value"], values[signal]["quality"]
        if value is not None and math.fabs(value) > _FLOAT32_MAX:
            value, quality = None, "bad"
        put(VALUES + 2 * slot, "f", settings.no_value if value is None else value)
        words[QUALITIES + slot] = QUALITY_CODES[quality]
    return struct.pack(f">{BLOCK_STEP}H", *words)


def _bits(kinds: Iterable[Kind]) -> list[int]:
    bits = sum(1 << ALARM_BITS[kind] for kind in kinds)
    return [bits >> shift & 0xFFFF for shift in range(0, MAX_KINDS, 16)]
