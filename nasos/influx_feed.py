"""The InfluxDB feed: stored samples, and the values derived from them, oldest first."""

import logging
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from analytics.replay import Replay, Stretch
from historian.archive import Archive
from historian.influx.lines import lines_of, probe_line
from historian.outbox import Outbox, Parcel
from historian.schema import FILE_NAME, Damaged, Writer
from plant.keeping import Influx
from plant.quality import NOT_EQUIPPED, Status
from plant.rollups import run_starts
from plant.samples import Series
from plant.signals import own_measure
from plant.site import Site
from plant.tags import Tag
from plant.times import iso

if TYPE_CHECKING:
    from historian.influx.client import Client

LAG = 2.0  # by then the other devices' scans of the same moment are stored too
LONGEST_PAUSE = 300.0  # that a server may ask for

log = logging.getLogger("nasos.influxdb")


class InfluxFeed:
    def __init__(self, folder: Path) -> None:
        self.lines_sent = 0
        self.pause = 0.0  # before the next round
        self._folder, self._is_rejecting, self._is_behind = folder, False, False
        self._client: Client | None = None

    def round(self, site: Site, settings: Influx) -> Iterator[None]:
        """Sends all that is owed. Yields after each parcel."""
        from historian.influx.client import Client, Unavailable  # slow to import

        if not self._client or self._client.settings != settings:
            if self._client:
                self._client.close()
            self._client = Client(settings, probe_line(site.name))
        self.pause = settings.pause(len(site.stations))
        archive, before = Archive(self._folder), time.time() - LAG
        with closing(Writer(self._folder / FILE_NAME)) as writer:
            outbox = Outbox(writer)
            outbox.address(f"{settings.url} {settings.org} {settings.bucket}")
            # Through an outage, a row for each seal is far fewer than one for each round.
            if not self._is_behind:
                outbox.note_recent()
            self._is_behind = True
            while parcel := outbox.oldest(before):
                try:
                    lines = _lines(site, archive, parcel)
                except Damaged as error:
                    period = (iso(moment, site.timezone) for moment in (parcel.start, parcel.end))
                    outbox.sent(parcel, [(" to ".join(period), str(error))])
                    continue
                try:
                    rejected = self._client.write(lines)
                except Unavailable as error:
                    self.pause = max(self.pause, min(error.retry_after, LONGEST_PAUSE))
                    raise
                outbox.sent(parcel, rejected)
                if rejected and not self._is_rejecting:
                    log.warning("InfluxDB rejects lines, so they are set aside: %s", rejected[0][1])
                self._is_rejecting = bool(rejected)
                self.lines_sent += len(lines) - len(rejected)
                yield
        self._is_behind = False


def _lines(site: Site, archive: Archive, parcel: Parcel) -> list[bytes]:
    names = {name for run in parcel.runs for name in run.tags}
    keys = sorted({name.partition(".")[0] for name in names} & site.stations.keys())
    replays = {key: Replay(site, site.stations[key], archive) for key in keys}
    names.update(*(replay.names for replay in replays.values()))
    stored = archive.read(list(names), parcel.start, parcel.end)
    found = list(_measured(site, archive, parcel, stored))
    for key, replay in replays.items():
        runs = [run for run in parcel.runs if any(n.startswith(f"{key}.") for n in run.tags)]
        first, last = min(run.first for run in runs), max(run.last for run in runs)
        inputs = {name: stored[name] for name in replay.names}
        for stretch in replay.over(inputs, first, min(last + 1e-3, parcel.end)):
            found += _derived(site.tags.of_station(key), stretch)
    return list(chain.from_iterable(lines_of(site.name, *own) for own in found))


def _measured(
    site: Site, archive: Archive, parcel: Parcel, stored: Mapping[str, Series]
) -> Iterator[tuple[Tag, Series]]:
    periods = defaultdict(list)
    for run in parcel.runs:
        for name in run.tags:
            periods[name].append((run.first, run.last))
    units = {} if periods.keys() <= site.tags.index.keys() else archive.tags()
    for name, own in periods.items():
        times, is_owed = stored[name].time, np.zeros(len(stored[name]), bool)
        for first, last in own:
            is_owed[times.searchsorted(first) : times.searchsorted(last, "right")] = True
        series = stored[name].take(is_owed)
        if name in site.tags.index:
            yield site.tags[name], series
        elif name in units:
            yield Tag(name, own_measure(units[name]), "recorded"), series


def _derived(tags: Iterable[Tag], stretch: Stretch) -> Iterator[tuple[Tag, Series]]:
    """At the last sample of each second. Where there is no value, only the change is sent."""
    sampled = np.flatnonzero(stretch.is_sampled)
    chosen = sampled[np.diff(stretch.start[sampled] // 1, append=np.inf) > 0]
    for tag in tags:
        if tag.origin == "derived":
            series = stretch.series(tag).take(chosen)
            is_news = ~np.isnan(series.value)
            if not is_news.all():
                is_news[run_starts(series.status.astype(np.intp))] = True
            is_there = (series.status < NOT_EQUIPPED) & (series.status != Status.NO_DATA)
            yield tag, series.take(is_news & is_there)
