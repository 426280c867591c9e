"""The reading side of a data folder. It works from any thread, beside a running service."""

import json
import math
import sqlite3
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from historian.blocks import read_block
from historian.holding import merged
from historian.journal import read_period, read_standing_at
from historian.packing import Scans, unpack_scans
from historian.recent import scans_of
from historian.rollups import read_days, read_rollups, read_sums
from historian.schema import FILE_NAME, FORMAT, format_of, snapshot
from historian.sources import TAGS_AT_STATION, tags_of
from plant.alarms import JournalEntry
from plant.errors import NasosError
from plant.quality import Status
from plant.rollups import Buckets, Day
from plant.samples import FROM_FILE, Array, Series
from plant.times import DAY

_SOURCES_OF_TAGS = (
    "source_tags JOIN sources ON source = id WHERE tag IN (SELECT value FROM json_each(?))"
)


def store_in(folder: Path) -> Path:
    path = folder / FILE_NAME
    if not path.is_file():
        raise NasosError(f'{folder} holds no {FILE_NAME}. Give the folder of "nasos run".')
    return path


class Archive:
    def __init__(self, folder: Path) -> None:
        self.path = store_in(folder)
        with snapshot(self.path) as database:
            if format_of(database, self.path) < FORMAT:
                raise NasosError(
                    f'{self.path} has an older format. "nasos run" or "nasos compact" upgrades it.'
                )

    def extent(self) -> tuple[float, float]:
        """A period outside which no sample holds. It is empty if there are none."""
        with snapshot(self.path) as database:
            first, last, held = database.execute(
                "SELECT min(first), max(last), max(last + step) FROM ("
                "SELECT first, last, step FROM sources UNION ALL "
                "SELECT time, time, step FROM recent JOIN sources ON id = source)"
            ).fetchone()
        if first is None:
            return 0.0, 0.0
        return first, min(held, max(time.time(), last + 1e-3))  # none holds in the future

    def began(self) -> float | None:
        """When alarms were first watched."""
        with snapshot(self.path) as database:
            first: float | None = database.execute(
                "SELECT min(time) FROM (SELECT min(time) AS time FROM journal "
                "UNION ALL SELECT min(since) FROM sources)"
            ).fetchone()[0]
        return first

    def tags(self) -> dict[str, str]:
        """The tags that have samples or may yet get some, with the names of their units."""
        with snapshot(self.path) as database:
            return dict(
                database.execute(
                    "SELECT name, unit FROM tags WHERE EXISTS (SELECT 1 FROM source_tags "
                    "JOIN sources ON source = id WHERE tag = name AND (first OR until ISNULL))"
                )
            )

    def tags_at(self, station: str) -> list[str]:
        """Every tag of a station that any source has had."""
        with snapshot(self.path) as database:
            query = f"SELECT DISTINCT tag FROM {TAGS_AT_STATION}"
            return [tag for (tag,) in database.execute(query, (station,))]

    def fitted(self, tags: Sequence[str]) -> dict[str, list[tuple[float, float]]]:
        """When the site file had an instrument for each tag. A log's tags have no such time."""
        periods = defaultdict(list)
        with snapshot(self.path) as database:
            for tag, since, until in database.execute(
                f"SELECT tag, since, until FROM {_SOURCES_OF_TAGS} AND since NOTNULL",
                (json.dumps(list(tags)),),
            ):
                periods[tag].append((since, until or math.inf))
        return periods

    def read(
        self, tags: Sequence[str], start: float, end: float, device: str | None = None
    ) -> dict[str, Series]:
        """The samples of each tag that hold at some time from `start` up to `end`."""
        layers: dict[str, dict[tuple[float, float], list[Series]]] = {tag: {} for tag in tags}
        stored = []
        with snapshot(self.path) as database:
            places: dict[tuple[int, float, float], dict[str, int]] = defaultdict(dict)
            # Samples just outside the period decide how long those at its edges hold.
            for tag, place, source, step, max_gap in database.execute(
                f"SELECT tag, place, id, step, max_gap FROM {_SOURCES_OF_TAGS} "
                "AND device = coalesce(?, device) "
                "AND (device != ? OR first <= ? + max_gap AND last >= ? - 3 * max_gap) ORDER BY id",
                (json.dumps(list(tags)), device, FROM_FILE, end, start),
            ):
                places[source, step, max_gap][tag] = place
            source_counts = Counter(tag for own in places.values() for tag in own)
            for (source, step, max_gap), own in places.items():
                period = start - 3 * max_gap, end + max_gap
                parts = list(self._scans(database, source, list(own.values()), *period))
                if len(parts) > 1 and all(source_counts[tag] == 1 for tag in own):
                    # No other source's blocks can have arrived between these.
                    parts.sort(key=lambda part: part[0])
                    parts = [(0, Scans.join([scans for _, scans in parts]))]
                stored += [(arrival, step, max_gap, own, scans) for arrival, scans in parts]
        for _, step, max_gap, own, scans in sorted(stored, key=lambda entry: entry[0]):
            held = scans.times + step
            for tag, values, statuses in zip(own, scans.values, scans.statuses, strict=True):
                part = Series(scans.times, held, values, statuses).take(statuses != Status.ABSENT)
                layers[tag].setdefault((step, max_gap), []).append(part)
        found = {tag: merged(own) for tag, own in layers.items()}
        return {tag: s.take((s.until > start) & (s.time < end)) for tag, s in found.items()}

    def days(self, station: str, start: float, end: float) -> list[Day]:
        with snapshot(self.path) as database:
            return read_days(database, station, start, end)

    def scans_by_day(self, station: str, start: float, end: float) -> dict[int, int]:
        with snapshot(self.path) as database:
            return dict(
                database.execute(
                    "SELECT day, sum(scans) FROM blocks WHERE day BETWEEN ?2 AND ?3 "
                    f"AND source IN (SELECT source FROM {TAGS_AT_STATION}) GROUP BY day",
                    (station, start // DAY, end // DAY),
                )
            )

    def rollups(
        self, series: Sequence[str], start: float, end: float, width: float
    ) -> dict[str, Buckets]:
        """The buckets of five minutes or of a day that overlap the period."""
        with snapshot(self.path) as database:
            return {
                name: read_rollups(self.path, database, name, start, end, width) for name in series
            }

    def sums(self, series: Sequence[str], start: float, end: float) -> Array:
        """The axes are: integral or seconds known, series, five minutes that overlap the period."""
        with snapshot(self.path) as database:
            return read_sums(self.path, database, series, start, end)

    def journal(self, start: float, end: float) -> list[JournalEntry]:
        """Oldest first."""
        with snapshot(self.path) as database:
            return read_period(database, start, end)

    def standing_at(self, moment: float) -> list[JournalEntry]:
        """The entries until then of each alarm that stood then."""
        with snapshot(self.path) as database:
            return read_standing_at(database, moment)

    def _scans(
        self, database: sqlite3.Connection, source: int, rows: list[int], start: float, end: float
    ) -> Iterator[tuple[float, Scans]]:
        """Each with a number that grows with the time at which it was stored."""
        width = len(tags_of(database, source))
        for number, data, count in database.execute(
            "SELECT id, data, scans FROM blocks "
            "WHERE source = ? AND day BETWEEN ? AND ? AND first <= ? AND last >= ?",
            (source, start // DAY, end // DAY, end, start),
        ):
            scans = read_block(self.path, data, count, width, rows)
            yield number, scans.take(slice(*scans.times.searchsorted([start, end + 1e-3])))
        if recent := scans_of(database, source, start, end):
            scans = unpack_scans(recent, width)
            yield math.inf, Scans(scans.times, scans.values[rows], scans.statuses[rows])
