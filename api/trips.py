"""The trips of a record, for the routes and for `nasos trips`."""

import threading
from collections import OrderedDict
from collections.abc import Collection

from analytics.transients.assessment import Assessment, assess
from analytics.transients.expected import Expected
from analytics.transients.finding import kept_tags
from analytics.transients.gauges import Trace
from api.models import History
from api.trip_models import CalculatedExtremes, RecordedExtremes, Trip, TripWithSamples
from historian.archive import Archive
from historian.trips import numbered_trip, read_samples, read_trips
from plant.errors import NasosError
from plant.language import say, spoken
from plant.samples import Series
from plant.signals import own_measure
from plant.site import Site
from plant.surge import KeptTrip
from plant.tags import UnknownName
from plant.times import iso, parse_period

USUAL_LIMIT, MAX_LIMIT = 20, 200
END_OF_TIME = 1e10  # a trip's time may be ahead of a clock that was set back
REMEMBERED = 500  # assessments, each of which takes a run of the method of characteristics

_remembered: OrderedDict[object, tuple[Site, Trip]] = OrderedDict()
_remembering = threading.Lock()


def samples_around(site: Site, archive: Archive, trip: KeptTrip) -> dict[str, Series]:
    """As the record has them now."""
    tags = kept_tags(site, trip.station, trip.unit, archive.tags_at(trip.station))
    return archive.read(tags, trip.start, trip.end)


class Trips:
    def __init__(
        self, site: Site, archive: Archive, now: float, stations: Collection[str] | None = None
    ) -> None:
        """`stations` are those that the reader may see; None for all."""
        self._site, self._archive, self._now, self._stations = site, archive, now, stations

    def listed(
        self,
        view: Site,
        station: str | None,
        unit: str | None,
        first: str | None,
        last: str | None,
        limit: int,
    ) -> list[Trip]:
        """The newest first. Names are looked up in `view`."""
        if unit and not station and len(view.stations) != 1:
            raise NasosError("a unit needs its station too.")
        station = station or (next(iter(view.stations)) if unit else None)
        place = view.station(station) if station else None
        key = place.unit(unit).key if place and unit else None
        start, end = parse_period(first, last, view.timezone, END_OF_TIME, END_OF_TIME)
        stations = [place.key] if place else self._stations
        found = read_trips(self._archive.path, start, end, stations, key, limit)
        return [self._summary(trip) for trip in found]

    def one(self, id: int) -> TripWithSamples:
        trip = numbered_trip(self._archive.path, id)
        if trip is None or (self._stations is not None and trip.station not in self._stations):
            raise UnknownName(f"no trip has the id {id}.")
        samples, units = self._samples(trip)
        series = [self._history(tag, one, units.get(tag, "")) for tag, one in samples.items()]
        return TripWithSamples(**dict(self._summary(trip)), series=series)

    def _samples(self, trip: KeptTrip) -> tuple[dict[str, Series], dict[str, str]]:
        samples, units = read_samples(self._archive.path, trip.id)
        if not trip.is_complete:
            for tag, one in samples_around(self._site, self._archive, trip).items():
                if len(one) > len(samples.get(tag, ())):
                    samples[tag] = one
        return samples, units

    def _summary(self, trip: KeptTrip) -> Trip:
        key = self._archive.path, trip, spoken()
        with _remembering:
            site, summary = _remembered.get(key, (None, None))
        if summary is None or site is not self._site:
            found = assess(self._site, self._archive, trip, self._samples(trip)[0], self._now)
            summary = self._shown(trip, found)
            if trip.is_complete:
                with _remembering:
                    _remembered[key] = self._site, summary
                    if len(_remembered) > REMEMBERED:
                        _remembered.popitem(last=False)
        return summary

    def _shown(self, trip: KeptTrip, found: Assessment) -> Trip:
        coming = (
            [] if trip.is_complete else [say("The samples after the trip are still coming in.")]
        )
        return Trip(
            id=trip.id,
            station=trip.station,
            unit=trip.unit,
            main=found.main,
            time=iso(trip.time, self._site.timezone),
            cause=trip.cause,
            stopped_with=found.stopped_with,
            complete=trip.is_complete,
            recorded=_recorded(found.trace) if found.trace else None,
            recorded_reverse_speed_rpm=_rounded(found.reverse_speed, 1),
            calculated=_calculated(found.expected) if found.expected else None,
            rating_kpa=_kilo(found.rating),
            over_rating=found.over_rating,
            too_slow=found.too_slow,
            needed_period_s=_rounded(found.needed_period, 3),
            notes=[*found.notes, *coming],
        )

    def _history(self, tag: str, series: Series, unit: str) -> History:
        tags, zone = self._site.tags, self._site.timezone
        measure = tags[tag].measure if tag in tags.index else own_measure(unit)
        return History.of(tag, series, measure, zone)


def _recorded(trace: Trace) -> RecordedExtremes:
    return RecordedExtremes(
        gauge=trace.tag,
        before_kpa=_kilo(trace.before),
        highest_kpa=round(trace.highest / 1000, 2),
        lowest_kpa=round(trace.lowest / 1000, 2),
        period_s=_rounded(trace.period, 3),
    )


def _calculated(expected: Expected) -> CalculatedExtremes:
    return CalculatedExtremes(
        method=expected.method,
        flow_m3s=round(expected.flow, 5),
        highest_kpa=round(expected.highest / 1000, 2),
        lowest_kpa=_kilo(expected.lowest),
        main_highest_kpa=_kilo(expected.main_highest),
        column_separation=expected.column_separation,
        reverse_speed_rpm=_rounded(expected.reverse_speed, 1),
    )


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)


def _kilo(pressure: float | None) -> float | None:
    return None if pressure is None else round(pressure / 1000, 2)
