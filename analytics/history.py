"""The history of any tags, measured or derived, thinned if need be."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from analytics.replay import Record, chunks, replay
from plant.errors import NasosError
from plant.quality import Status
from plant.samples import Series
from plant.site import Site
from plant.tags import Tag

MAX_SAMPLES = 500_000


def history(
    site: Site, record: Record, names: Sequence[str], start: float, end: float, points: int | None
) -> dict[str, Series]:
    """Samples from `start` up to `end`: all of them, or at most `points` for each tag."""
    parts: dict[str, list[Series]] = {name: [] for name in names}
    count = 0
    first, last = record.extent()
    span = max(start, first), min(end, last)
    for name, part in _parts(site, record, [site.tags[name] for name in parts], start, end):
        parts[name].append(thin(part, *span, points) if points else part)
        count += len(part)
        if not points and count > MAX_SAMPLES:
            raise NasosError(
                f"the period holds more than {MAX_SAMPLES:,} samples. "
                'Ask for a shorter one, or give "points".'
            )
    joined = {name: Series.join(own) for name, own in parts.items()}
    return {name: thin(one, *span, points) if points else one for name, one in joined.items()}


def _parts(
    site: Site, record: Record, tags: list[Tag], start: float, end: float
) -> Iterator[tuple[str, Series]]:
    measured = [tag.name for tag in tags if tag.origin == "measured"]
    derived = defaultdict(list)
    for tag in tags:
        if tag.origin == "derived":
            derived[tag.station].append(tag)
        elif tag.origin == "fixed":
            time, until, value = np.array([[start], [end], [site.fixed[tag.name]]])
            yield tag.name, Series(time, until, value, np.zeros(1, np.uint8))
    for first, last in chunks(record, start, end) if measured else ():
        for name, series in record.read(measured, first, last).items():
            yield name, series.take(series.time >= first)
    for key, own in derived.items():
        station = site.stations[key]
        rows = {unit.path: row for row, unit in enumerate(station.units.values())}
        for stretch in replay(site, station, record, start, end):
            for tag in own:
                read = stretch.derived.unit if tag.owner in rows else stretch.derived.station
                column, row = read(tag.signal), rows.get(tag.owner, 0)
                series = Series(stretch.start, stretch.end, column.value[row], column.status[row])
                yield tag.name, series.take(stretch.has_data & (series.status != Status.NO_DATA))


def thin(series: Series, start: float, end: float, points: int) -> Series:
    """At most `points` real samples: the lowest and highest of each span, so no spike is lost.

    A kept sample holds until the next kept one, unless a gap or a bad sample lies between.
    """
    if len(series) <= points:
        return series
    spans = max(points // 2, 1)
    span = np.minimum((series.time - start) / (end - start) * spans, spans - 1).astype(np.intp)
    firsts = np.flatnonzero(np.diff(span, prepend=-1))
    # NaN sorts last, so a span shows a sample with no value only if it has no other.
    lowest, highest = (np.lexsort((sign * series.value, span))[firsts] for sign in (1, -1))
    kept = np.union1d(lowest, highest)[:points]
    ends_run = series.until < np.append(series.time[1:], np.inf)
    ends_run[:-1] |= np.isnan(series.value[1:]) != np.isnan(series.value[:-1])
    run_ends = np.flatnonzero(ends_run)
    until = series.until[run_ends[run_ends.searchsorted(kept)]]
    until = np.minimum(until, np.append(series.time[kept[1:]], np.inf))
    return Series(series.time[kept], until, series.value[kept], series.status[kept])
