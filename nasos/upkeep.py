"""Upkeep of a data folder: roll up, compact, and drop what is past its time."""

import hashlib
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import cache, partial
from pathlib import Path

import analytics
from analytics.buckets import means
from analytics.record import basis_of, price_basis
from analytics.repricing import repriced
from analytics.rolling import roll_up
from historian import rollups, tidying
from historian.archive import Archive
from historian.schema import StoreError, Writer
from plant.rollups import BUCKET, Day
from plant.samples import Series
from plant.site import Site
from plant.times import DAY

SETTLING = 120.0  # samples younger than this are still arriving
ROLL_PERIOD = 3600.0  # today's roll-ups are written again this often
ROLL_SCANS = 20_000  # in one step. A whole day of three units at 1 Hz would take 200 MiB
STATIONS_AT_ONCE = 50  # that are looked at in one step


def upkeep(site: Site, folder: Path, now: float) -> Iterator[tuple[int, int]]:
    """Yields, after each short step, how many are done and how many there are.

    One that fails does not keep the others from being tried. Only the folder's holder may call it.
    """
    archive, today = Archive(folder), int(now // DAY)
    with closing(Writer(archive.path)) as writer:
        rollups.adopt_methods(writer, _methods())
        settled = (now - SETTLING) // BUCKET * BUCKET
        first, last = archive.extent()
        is_new = first == last or settled <= first  # a fleet would take a minute to roll up nothing
        bases, days = {}, list[Day]()
        for number, (key, station) in enumerate(site.stations.items(), 1):
            bases[key] = basis_of(site, station)
            days += () if is_new else archive.days(key, 0, settled)
            if number % STATIONS_AT_ONCE == 0:
                yield 0, 1
        bases |= {unit.path: bases[unit.station] for unit in site.units}
        thinned = [day for day in days if day.thinned]
        prices = {
            key: price_basis(site, site.stations[key]) for key in {d.station for d in thinned}
        }
        steps: list[Callable[[], None]] = [
            partial(_reprice, site, archive, writer, day, prices[day.station])
            for day in thinned
            if not day.basis.endswith(prices[day.station])
        ]
        steps += [
            partial(_roll, site, archive, writer, day, bases[day.station], end)
            for day in sorted(days, key=lambda day: -day.start)
            if _is_due(day, bases[day.station], settled)
            for end in _ends(archive, day, bases[day.station], settled)
        ]
        steps += [
            partial(tidying.compact, writer, *own) for own in tidying.loose_days(writer, today)
        ]
        failures = []
        for number, step in enumerate(steps, 1):
            try:
                step()
            except StoreError as error:
                failures.append(error)
            yield number, len(steps)
        for _ in tidying.expire(writer, site.retention, today, bases, bool(site.influx)):
            yield len(steps), len(steps)
        for _ in tidying.give_back_room(writer):
            yield len(steps), len(steps)
    if failures:
        raise failures[0]


def _true_through(day: Day, basis: str) -> float:
    return day.through if day.basis == basis or day.thinned else day.start


def _is_due(day: Day, basis: str, settled: float) -> bool:
    through, end = _true_through(day, basis), day.start + DAY
    return through < end if end <= settled else through + ROLL_PERIOD <= settled


def _ends(archive: Archive, day: Day, basis: str, settled: float) -> list[float]:
    """Of the steps in which a day is rolled up."""
    start, end = _true_through(day, basis), min(day.start + DAY, settled)
    scans = 0 if day.thinned else sum(archive.scans_by_day(day.station, start, start).values())
    steps = math.ceil(scans * (end - start) / (end - day.start) / ROLL_SCANS)
    inner = {(start + (end - start) * n / steps) // BUCKET * BUCKET for n in range(1, steps)}
    return [*sorted(edge for edge in inner if edge > start), end]


def _roll(site: Site, archive: Archive, writer: Writer, day: Day, basis: str, end: float) -> None:
    day = rollups.claim(writer, day, end)
    start, record = (
        _true_through(day, basis),
        _WithMeans(archive.path.parent) if day.thinned else archive,
    )
    # Asked only now: an import before the claim may have brought a tag.
    measured = archive.tags_at(day.station)
    if any(tag.endswith("energy") and tag not in site.tags.index for tag in measured):
        site = site.with_recorded(archive.tags())  # a counter that the site has yet to learn of
    found = roll_up(site, site.stations[day.station], record, measured, start, end)
    rollups.save(writer, day, start, basis, found)


def _reprice(site: Site, archive: Archive, writer: Writer, day: Day, basis: str) -> None:
    found = repriced(site, site.stations[day.station], archive, day.start)
    rollups.revise(writer, day, basis, found)


class _WithMeans(Archive):
    """For a day whose samples are gone: new ones join its means, so that station totals add up."""

    def read(
        self, tags: Sequence[str], start: float, end: float, device: str | None = None
    ) -> dict[str, Series]:
        samples, rolled = super().read(tags, start, end), self.rollups(tags, start, end, BUCKET)
        return {tag: means(rolled[tag]).filled_by(samples[tag]) for tag in tags}


@cache
def _methods() -> str:
    """Changes with the code that derives values, so that no upgrade can forget to say so."""
    files = sorted(Path(analytics.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:16]
