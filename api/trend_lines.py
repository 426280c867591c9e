"""History as lines to draw: each point holds until the next, and a null begins a gap."""

from collections.abc import Sequence
from typing import TypedDict

import numpy as np

from analytics.history import history
from api.models import leaving
from historian.archive import Archive
from plant.quality import ESTIMATED, Status
from plant.samples import Series
from plant.site import Site
from plant.units import Measure

TAIL = 300.0
# The last samples are not yet in the record, where a coarser source would fill in for them.
UNSTORED = 3.0


class Line(TypedDict):
    unit: str
    time: list[float]
    value: list[float | None]
    doubt: list[int]  # 0 for a good value, 1 for an estimated one, 2 for a stale one


def trend_lines(
    site: Site, archive: Archive, names: Sequence[str], start: float, end: float, points: int
) -> dict[str, Line]:
    found = history(site, archive, names, start, end, points)
    if end - start > TAIL:
        # Thinning keeps extremes, and the legend wants the newest value.
        for name, tail in history(site, archive, names, end - TAIL, end, None).items():
            newer = np.flatnonzero(tail.time > found[name].time.max(initial=-np.inf))
            found[name] = Series.join([found[name], tail.take(newer[-1:])])
    # A reading by eye may hold for hours, and so for all of a short period.
    measured = [name for name in found if site.tags[name].has_samples]
    for name, earlier in archive.read(measured, start, start + 1e-3).items():
        found[name] = Series.join([earlier.take(earlier.time < start), found[name]])
    return {name: _line(one, site.tags[name].measure, start, end) for name, one in found.items()}


def _line(series: Series, unit: Measure, start: float, end: float) -> Line:
    ends = np.flatnonzero(series.until < np.append(series.time[1:], np.inf))
    times = np.insert(series.time, ends + 1, series.until[ends]).clip(start, end)
    values = np.insert(series.value, ends + 1, np.nan)
    statuses = np.insert(series.status, ends + 1, Status.GOOD)
    return Line(
        unit=unit.name,
        time=times.round(3).tolist(),
        value=[leaving(value, unit) for value in values.tolist()],
        doubt=np.where(np.isnan(values), 0, statuses // ESTIMATED).tolist(),
    )
