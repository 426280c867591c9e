"""The alarms that a site file would have raised on stored history."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from analytics.alarms.book import AlarmBook
from analytics.alarms.frame import Frame
from analytics.alarms.monitor import Monitor, rules_of
from analytics.record import Record, spans, within
from analytics.replay import Replay, Stretch
from plant.alarms import Act, Change
from plant.quality import Status
from plant.samples import Series
from plant.site import Site, Station
from plant.tags import Tags

LOOK_PERIOD = 10.0  # between samples, so that a delay runs out in an hourly log too
PIECE = 3 * 3600.0


def replay_station(
    site: Site, station: Station, record: Record, start: float, end: float
) -> Iterator[list[Change]]:
    """The changes of each frame, as if each alarm had been acknowledged once it had cleared.

    Ids count from 1 in each station.
    """
    site = _alone(site, station)
    book = AlarmBook()
    monitor = Monitor(site, book, rules_of(site))
    for frame in frames(site, station, record, start, end):
        yield monitor.check(frame, frame.times)
        for alarm in book.standing():
            if alarm.state == "returned":
                book.acknowledge(alarm, Act(frame.times[-1]))


def frames(
    site: Site, station: Station, record: Record, start: float, end: float
) -> Iterator[Frame]:
    """Of a site that has this station alone. Days whose samples are gone are left out."""
    replay = Replay(site, station, record)
    measured = [tag.name for tag in site.tags if tag.has_samples]
    for span in spans(record, station.key, *within(record, start, end), 0, None):
        for first in np.arange(span.start, span.end, PIECE).tolist() if not span.width else ():
            last = min(first + PIECE, span.end)
            series = record.read(measured, first, last)
            if any(map(len, series.values())):
                looks = np.arange(first // LOOK_PERIOD * LOOK_PERIOD, last, LOOK_PERIOD)
                cuts = np.concatenate([looks, *(one.time for one in series.values())])
                for stretch in replay.through(first, last, cuts):
                    yield _frame(site, series, stretch)


def _frame(site: Site, series: dict[str, Series], stretch: Stretch) -> Frame:
    times = stretch.start
    value = np.full((len(site.tags) + 1, len(times)), np.nan)
    status = np.full(value.shape, Status.NOT_MEASURED, np.uint8)
    for row, tag in enumerate(site.tags):
        if tag.has_samples:
            value[row], status[row] = series[tag.name].at(times)
        elif tag.origin == "fixed":
            value[row], status[row] = site.fixed[tag.name], Status.GOOD
        else:
            derived = stretch.series(tag)
            value[row], status[row] = derived.value, derived.status
    return Frame(times, value, status, np.array(stretch.derived.margin_bounds()))


def _alone(site: Site, station: Station) -> Site:
    tags = Tags(site.tags.of_station(station.key))
    rules = tuple(rule for rule in site.rules if rule.tag in tags.index)
    return replace(site, stations={station.key: station}, tags=tags, rules=rules)
