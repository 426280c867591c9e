"""Derived values of the past, worked out again from the measurements."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from analytics.derive import Derived
from analytics.equipment import Equipment
from analytics.readings import Readings, input_names
from analytics.tariffs import price_steps
from plant.quality import Status
from plant.samples import Array, Mask, Series
from plant.site import Site, Station

MAX_CELLS = 30_000  # units times moments in one stretch; bounds the memory of a flow estimate
CHUNK = 86_400.0


class Record(Protocol):
    def read(self, tags: Sequence[str], start: float, end: float) -> dict[str, Series]:
        """The samples of each tag that hold at some time in the period."""

    def extent(self) -> tuple[float, float]:
        """A period outside which no sample holds."""


@dataclass(frozen=True)
class Stretch:
    """Intervals in each of which no input changes."""

    start: Array
    end: Array
    has_data: Mask
    readings: Readings
    derived: Derived


def chunks(record: Record, start: float, end: float) -> Iterator[tuple[float, float]]:
    """The part of a period that has samples, in pieces that fit in memory."""
    first, last = record.extent()
    start, end = max(start, first), min(end, last)
    while start < end:
        yield start, min(start + CHUNK, end)
        start += CHUNK


def replay(
    site: Site,
    station: Station,
    record: Record,
    start: float,
    end: float,
    cuts: Array | None = None,
) -> Iterator[Stretch]:
    """A station through a period. No interval spans a change of price, or one of `cuts`."""
    equipment = Equipment([station], site.fixed)
    names = input_names(equipment)
    measured = [n for n in names if n in site.tags.index and n not in site.fixed]
    width = max(MAX_CELLS // max(len(station.units), 1), 1)
    for first, last in chunks(record, start, end):
        series = record.read(measured, first, last)
        price_times, prices = price_steps(station.tariff, site.timezone, first, last)
        moments = [price_times, np.array([last]), *([] if cuts is None else [cuts])]
        for one in series.values():
            moments += [one.time, one.until[one.until != np.append(one.time[1:], np.inf)]]
        edges = np.unique(np.clip(np.concatenate(moments), first, last))
        for offset in range(0, len(edges) - 1, width):
            part = edges[offset : offset + width + 1]
            times = part[:-1]
            values = np.full((len(names), len(times)), np.nan)
            statuses = np.full(values.shape, Status.NOT_MEASURED, np.uint8)
            has_data = np.zeros(len(times), bool)
            for row, name in enumerate(names):
                if name in site.fixed:
                    values[row], statuses[row] = site.fixed[name], Status.GOOD
                elif name in series:
                    values[row], statuses[row] = series[name].at(times)
                    has_data |= statuses[row] != Status.NO_DATA
            price = prices[price_times.searchsorted(times, "right") - 1][None]
            readings = Readings(equipment, values, statuses, price)
            yield Stretch(times, part[1:], has_data, readings, Derived(readings))
