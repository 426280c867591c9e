"""The present value of every tag, in arrays indexed as the site's tags are.

`now` is monotonic time, which ages values. `wall_time` only selects the tariff's zone.
"""

import copy
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from analytics.alarms.frame import Frame
from analytics.derive import Derived
from analytics.equipment import Equipment
from analytics.readings import BLAMED, STATION_INPUTS, UNIT_INPUTS, Readings, input_names
from analytics.tariffs import price_at
from plant.quality import STALE, Status
from plant.samples import Array, Batch, Indices, Mask, Source, Statuses
from plant.signals import STATION_DERIVED, UNIT_DERIVED
from plant.site import Site
from plant.words import reason_text

# A scan of nothing but these says that the exchange has failed, not the sensors.
UNHEARD = {
    Status.ADDRESS_REFUSED,
    Status.READ_REFUSED,
    Status.WRONG_LENGTH,
    Status.WRONG_TIME,
    Status.OVERSIZED,
}


@dataclass(frozen=True, slots=True)
class Reading:
    value: float  # NaN when bad or unavailable
    status: Status
    time: float  # NaN when unknown
    reason: str | None


def _span(places: Indices) -> Indices | slice:
    """Neighbours are written quicker as a slice."""
    is_run = len(places) and places[0] >= 0 and (places[1:] == places[:-1] + 1).all()
    return slice(int(places[0]), int(places[-1]) + 1) if is_run else places


class LiveState:
    def __init__(self, site: Site, sources: Sequence[Source], now: float) -> None:
        self.site = site
        self.sources = list(sources)
        self.equipment = Equipment(list(site.stations.values()), site.fixed)
        self.started = now
        # One more place than there are tags stands for every signal that the site lacks.
        size = len(site.tags) + 1
        self.value = np.full(size, np.nan)
        self.status = np.full(size, Status.NO_DATA, np.uint8)
        # No instrument stands behind a recorded tag, so an old value of it lapses.
        self._lapses = np.array([*(tag.origin == "recorded" for tag in site.tags), True])
        self.status[self._lapses] = Status.NOT_MEASURED
        self._time = np.full(size, np.nan)
        self._born = np.full(size, -np.inf)
        self._blame = np.zeros(size, np.uint8)
        self._stale_after = np.full(size, np.inf)
        self._places = {source: site.tags.places(source.tags) for source in sources}
        self._spans = {source: _span(places) for source, places in self._places.items()}
        self._heard = dict.fromkeys(sources, -math.inf)
        self._watched_since = np.full(len(sources), np.inf)  # under an earlier site file
        self._patience = np.array([source.max_gap for source in sources])
        for places, patience in zip(self._places.values(), self._patience, strict=True):
            self._stale_after[places] = patience
        fixed = site.tags.places(list(site.fixed))
        self.value[fixed], self.status[fixed] = list(site.fixed.values()), Status.GOOD
        self._inputs = site.tags.places(input_names(self.equipment))
        units, stations = self.equipment.units, self.equipment.stations
        self._of_units = {
            s: site.tags.places([f"{u.path}.{s}" for u in units]) for s in UNIT_DERIVED
        }
        self._of_stations = {
            s: site.tags.places([f"{t.key}.{s}" for t in stations]) for s in STATION_DERIVED
        }
        self._tariffs = list(dict.fromkeys(station.tariff for station in stations))
        self._tariff_of_station = [self._tariffs.index(station.tariff) for station in stations]
        self._margin_bounds = np.full((2, len(units), 1), np.nan)
        self._prices = np.empty(0)
        self._now = now
        self._refreshed_at = math.nan
        self._changed, self._derived_from = True, b""

    def apply(self, batch: Batch) -> None:
        """Take a batch's samples, except those older than what is shown."""
        source, born = batch.source, batch.born
        self._changed, is_old = True, self._now - born > source.max_gap
        if batch.statuses is None and born >= self._heard[source] and not is_old:
            span = self._spans[source]
            self.value[span], self.status[span] = batch.values, 0
            self._time[span], self._born[span], self._heard[source] = batch.time, born, born
            return
        places = self._places[source]
        statuses = np.zeros(len(places), np.uint8) if batch.statuses is None else batch.statuses
        # A message with a wrong time must not hide the sound ones that follow it.
        is_newer = (born >= self._born[places]) | (self.status[places] == Status.WRONG_TIME)
        is_newer |= batch.time == self._time[places]  # a correction
        is_newer |= batch.statuses is None and born >= self._heard[source]
        taken = is_newer & (statuses != Status.ABSENT)
        places, statuses = places[taken], statuses[taken]
        self.value[places], self.status[places] = batch.values[taken], statuses
        self._time[places], self._born[places] = batch.time, born
        if is_old:
            self._silence(places)
        if not UNHEARD.issuperset(statuses.tolist()):
            self._heard[source] = max(born, self._heard[source])

    def shown(self, places: Indices) -> tuple[Array, Array, Statuses]:
        """Values, times and statuses, for a centre to `show`."""
        return self.value[places], self._time[places], self.status[places]

    def show(
        self,
        node: Source,
        places: Indices,
        values: Array,
        times: Array,
        statuses: Statuses,
        now: float,
    ) -> None:
        self.value[places], self._time[places], self.status[places] = values, times, statuses
        self._born[places] = self._heard[node] = now
        self._changed = True

    def refresh(self, now: float, wall_time: float) -> bool:
        """Turn silent values stale, and derive the rest. Returns whether anything is new."""
        self._now, self._refreshed_at = now, wall_time
        silent = np.flatnonzero((self.status < STALE) & (now - self._stale_after > self._born))
        self._silence(silent)
        prices = np.array([price_at(t, self.site.timezone, wall_time) for t in self._tariffs])
        if self._changed or len(silent) or not np.array_equal(prices, self._prices, True):
            self._changed, self._prices = False, prices
            self._derive(prices[self._tariff_of_station, None])
            return True
        return False

    def frame(self) -> Frame:
        """As of the last refresh."""
        value, status = self.value[:, None], self.status[:, None]
        return Frame(np.array([self._now]), value, status, self._margin_bounds)

    def ages(self) -> tuple[Array, Mask]:
        """For how long each source has been silent, and whether it is still awaited.

        Silence counts from the start. A source is awaited until it has given a fresh sample.
        """
        heard = np.fromiter(self._heard.values(), float, len(self._heard))
        watched = np.minimum(self._watched_since, self.started)
        return self._now - np.maximum(heard, watched), self._now - heard > self._patience

    def devices_heard(self) -> set[str]:
        """Those that have answered within their `stale_after`."""
        return {s.device for s, heard in self._heard.items() if self._now - heard <= s.max_gap}

    def not_good_by_device(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for source, places in self._places.items():
            counts[source.device] += int(np.count_nonzero(self.status[places]))
        return counts

    def take_over(self, old: "LiveState") -> None:
        """Goes on from the values that were shown under an earlier site file."""
        before = {(s.device, tag): n for n, s in enumerate(old.sources) for tag in s.tags}
        names = []
        for number, source in enumerate(self.sources):
            if kept := [tag for tag in source.tags if (source.device, tag) in before]:
                names += kept
                was = before[source.device, kept[0]]
                self._heard[source] = old._heard[old.sources[was]]
                self._watched_since[number] = min(old._watched_since[was], old.started)
        places, were = self.site.tags.places(names), old.site.tags.places(names)
        self.value[places], self.status[places] = old.value[were], old.status[were]
        self._time[places], self._born[places] = old._time[were], old._born[were]

    def frozen(self) -> "LiveState":
        """A copy of this moment, for another thread to take readings from."""
        frozen = copy.copy(self)
        frozen.value, frozen.status = self.value.copy(), self.status.copy()
        frozen._time, frozen._blame = self._time.copy(), self._blame.copy()
        return frozen

    @property
    def refreshed(self) -> float:
        """The `now` of the last refresh."""
        return self._now

    def number(self, name: str, otherwise: float = math.nan) -> float:
        """A tag's value, fresh or stale, if it has one and the site has the tag."""
        value = float(self.value[self.site.tags.index.get(name, -1)])
        return otherwise if math.isnan(value) else value

    def codes(self, places: Indices) -> Indices:
        """Readings with the same code have the same quality and the same reason."""
        return self.status[places].astype(np.intp) << 8 | self._blame[places]

    def reading(self, name: str) -> Reading:
        tag, place = self.site.tags[name], self.site.tags.index[name]
        status = Status(self.status[place])
        reason = reason_text(status, BLAMED[self._blame[place]])
        time = self._time[place] if tag.has_samples else self._input_time(tag.owner, status)
        return Reading(float(self.value[place]), status, float(time), reason)

    def _silence(self, places: Indices) -> None:
        self.status[places] = np.maximum(self.status[places], Status.SILENT)
        lapsed = places[self._lapses[places]]
        self.value[lapsed], self.status[lapsed] = np.nan, Status.NOT_MEASURED

    def _input_time(self, owner: str, status: Status) -> float:
        """When a derived value's newest input was measured; for a stale value, a stale input."""
        station = self.site.stations[owner.partition(".")[0]]
        units = [owner] if "." in owner else [unit.path for unit in station.units.values()]
        names = [f"{unit}.{signal}" for unit in units for signal in UNIT_INPUTS]
        places = self.site.tags.places(
            [*names, *(f"{station.key}.{signal}" for signal in STATION_INPUTS)]
        )
        if status is Status.SILENT:
            places = places[self.status[places] == Status.SILENT]
        newest = float(np.fmax.reduce(self._time[places], initial=np.nan))
        return self._refreshed_at if math.isnan(newest) and status < STALE else newest

    def _derive(self, prices: Array) -> None:
        values, statuses = self.value[self._inputs, None], self.status[self._inputs, None]
        times = np.array([self._refreshed_at])
        tested = self.equipment.calibrations.at(times) or ()
        inputs = b"".join(part.tobytes() for part in (values, statuses, prices, *tested))
        if inputs == self._derived_from:
            return
        self._derived_from = inputs
        derived = Derived(Readings(self.equipment, values, statuses, prices, times))
        self._margin_bounds = np.array(derived.margin_bounds())
        for read, signals in ((derived.unit, self._of_units), (derived.station, self._of_stations)):
            for signal, places in signals.items():
                column = read(signal)
                self.value[places] = column.value[:, 0]
                self.status[places] = column.code[:, 0] >> 8
                self._blame[places] = column.code[:, 0] & 0xFF
