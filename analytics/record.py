"""The record of the past, and which parts of a period its roll-ups can answer for."""

import hashlib
import json
import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, fields, is_dataclass
from functools import partial
from typing import Protocol

import numpy as np

from plant.rollups import BUCKET, Buckets, Day
from plant.samples import Array, Series
from plant.site import Site, Station
from plant.times import DAY

# In one span, unless a single day has more scans.
MAX_BUCKETS, MAX_SCANS = 30_000, 200_000

# The fields of a station and its equipment that no physical value depends on.
_NO_BEARING = {"wear", "grain_size", "overhaul_cost", "last_overhaul"}
_NO_BEARING |= {"tariff", "accounting", "operation", "pipeline", "rotor"}


class Record(Protocol):
    def read(self, tags: Sequence[str], start: float, end: float) -> dict[str, Series]:
        """The samples of each tag that hold at some time in the period."""

    def extent(self) -> tuple[float, float]:
        """A period outside which no sample holds."""

    def fitted(self, tags: Sequence[str]) -> dict[str, list[tuple[float, float]]]:
        """When the site had an instrument for each tag."""

    def days(self, station: str, start: float, end: float) -> list[Day]:
        """The days of the period on which the station may have samples."""

    def scans_by_day(self, station: str, start: float, end: float) -> dict[int, int]:
        """About how many scans of the station each day has, by the day's number."""

    def rollups(
        self, series: Sequence[str], start: float, end: float, width: float
    ) -> dict[str, Buckets]:
        """The buckets of this width that overlap the period."""

    def sums(self, series: Sequence[str], start: float, end: float) -> Array:
        """The axes are: integral or seconds known, series, five minutes that overlap the period."""


@dataclass(frozen=True)
class Span:
    """A part of a period that fits in memory."""

    start: float
    end: float
    width: float  # of the buckets that answer for it; 0 where the samples do


def basis_of(site: Site, station: Station) -> str:
    """Changes with whatever in the site file bears on a station's derived values."""
    return physical_basis(site, station) + price_basis(site, station)


def price_basis(site: Site, station: Station) -> str:
    """The end of the basis."""
    return _digest([station.tariff, site.fixed.get(f"{station.key}.price"), site.timezone.key])


def physical_basis(site: Site, station: Station) -> str:
    """The beginning of the basis, which is all that values without a price rest on."""
    fixed = {tag: value for tag, value in site.fixed.items() if tag.startswith(f"{station.key}.")}
    return _digest([station, fixed, site.timezone.key], _NO_BEARING)


def _digest(described: object, left_out: Container[str] = ()) -> str:
    text = json.dumps(described, sort_keys=True, default=partial(_plain, left_out))
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _plain(left_out: Container[str], value: object) -> object:
    if is_dataclass(value):
        return {f.name: getattr(value, f.name) for f in fields(value) if f.name not in left_out}
    if isinstance(value, frozenset):
        return sorted(map(str, value))
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)


def within(record: Record, start: float, end: float) -> tuple[float, float]:
    """The part of a period that may have samples."""
    first, last = record.extent()
    return max(start, first), min(end, last)


def spans(
    record: Record, station: str, start: float, end: float, widest: float, basis: str | None
) -> list[Span]:
    """In time order, with buckets no wider than `widest` unless the samples are gone.

    Roll-ups that were derived on another `basis` are passed over. Measured tags need none.
    """
    found: list[list[float]] = []
    for day in record.days(station, start, end):
        period = max(start, day.start), min(end, day.start + DAY)
        for first, last, width in _of_day(day, *period, widest, basis):
            follows = found and found[-1][1:] == [first, width]
            if follows and last - found[-1][0] <= MAX_BUCKETS * width:
                found[-1][1] = last
            elif first < last:
                found.append([first, last, width])
    apart = [Span(*span) for span in found]
    if sum(not span.width for span in apart) <= 3:
        return apart
    return list(_joined(apart, record.scans_by_day(station, start, end)))


def _joined(apart: list[Span], scans: dict[int, int]) -> Iterator[Span]:
    """Days of few samples are read together, since each reading has a fixed cost."""
    last, count = apart[0], scans.get(int(apart[0].start // DAY), 0)
    for span in apart[1:]:
        own = scans.get(int(span.start // DAY), 0)
        if last.width == span.width == 0 and last.end == span.start and count + own <= MAX_SCANS:
            last, count = Span(last.start, span.end, 0), count + own
        else:
            yield last
            last, count = span, own
    yield last


def _of_day(
    day: Day, start: float, end: float, widest: float, basis: str | None
) -> list[tuple[float, float, float]]:
    through = day.through if widest and day.basis.startswith(basis or "") else day.start
    if widest >= DAY and end - start == DAY and (day.thinned or through >= end):
        return [(start, end, DAY)]
    if day.thinned:
        return [(start, end, BUCKET)]
    first, last = math.ceil(start / BUCKET) * BUCKET, min(end, through) // BUCKET * BUCKET
    if first < last:
        return [(start, first, 0), (first, last, BUCKET), (last, end, 0)]
    return [(start, end, 0)]
