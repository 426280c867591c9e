"""The shape of every alarm rule."""

import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from analytics.alarms.frame import Frame
from analytics.alarms.phase import Phase
from plant.alarms import Amount, Kind, Priority, Values
from plant.samples import Array
from plant.units import Measure

GRACE = 30.0
# A reading equal to a limit is not past it, whatever its conversion left in the last bit.
ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True, slots=True)
class Condition:
    """Conditions that share a `key` are one alarm, which the most urgent active one speaks for."""

    key: str
    tag: str
    kind: Kind
    priority: Priority
    stations: tuple[str, ...]
    message_key: str
    deadband: float = 0.0  # in the measure of the excess
    delay: float = 0.0
    off_delay: float = 0.0
    # While an alarm with one of these keys is active, this one is grouped beneath the first such.
    explained_by: tuple[str, ...] = ()
    grace: float = GRACE  # in which it may follow its cause back to normal


class Rules(Protocol):
    @property
    def conditions(self) -> list[Condition]: ...

    def excess(self, frame: Frame, phase: Phase) -> Array:
        """How far each condition is past its limit at each moment: see `Watch`."""

    def evidence(self, row: int, frame: Frame, moment: int) -> Values:
        """What fills the message of a condition. It is asked after `excess`, of the same frame."""


def amount(value: float, measure: Measure, *, difference: bool = False) -> Amount:
    """An inner value as it leaves, to five digits."""
    shown = value / measure.factor if difference else measure.from_inner(value)
    unit = "K" if difference and measure.name == "degC" else measure.name
    return {"value": float(f"{shown:.5g}"), "unit": unit}


def first_few(names: Sequence[str], most: int) -> str:
    return ", ".join([*names[:most], *(["..."] if names[most:] else [])])


def blackout_key(station: str) -> str:
    return sys.intern(f"blackout {station}")
