"""Trips in a real store: found from the journal, kept, and assessed."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from api.trips import Trips
from historian.archive import Archive
from historian.store import Store
from historian.trips import unseen_alarms
from nasos.trip_keeping import TripKeeping
from nasos.upkeep import upkeep
from plant.alarms import Alarm, Change
from plant.errors import NasosError
from plant.fleet import NodeEntry, NodeHealth, Role
from plant.language import speaking
from plant.quality import Status
from plant.samples import Batch, Source
from plant.tags import UnknownName
from plant.times import DAY, parse_time
from tests.support.processes import nasos
from tests.support.sites import make_site, site_document, write_site

TRIP = 20_000 * DAY + 40_000.0
WEIGHT = 998.21 * 9.80665
# Level, without friction, and with a phase of 5 s. At 0.45 m³/s, a·V/g is 40.6 m.
MAIN = {
    "resistance": "0 s2/m5",
    "length": "2500 m",
    "diameter": "1200 mm",
    "wave_speed": "1000 m/s",
    "rating": "1.6 MPa",
    "profile": [{"distance": d, "level": "102.5 m"} for d in ("0 m", "2500 m")],
}
JOUKOWSKY = 1000 * 0.45 / (math.pi * 0.6**2) / 9.80665
UNITS = {"running": "", "tripped": "", "flow": "m3/s", "discharge_pressure": "kPa", "power": "kW"}
UNITS |= {"speed": "rpm", "discharge_pressure_main": "kPa", "supply_voltage": "V"}
UNITS |= {"lower_level": "m", "upper_level": "m"}


def until(moment, before, after=0.0):
    return lambda t: np.where(t < moment, before, after(t - moment) if callable(after) else after)


def swinging(t):
    return 820e3 - 300e3 * np.sin(math.pi * t / 5) * np.exp(-t / 100)


def stopping(unit, moment=0.0, relay=1.0, pressure=swinging):
    signals = {"running": until(moment, 1.0), "tripped": until(moment, 0.0, relay)}
    signals |= {"flow": until(moment, 0.45), "discharge_pressure": until(moment, 820e3, pressure)}
    return {f"{unit}.{signal}": course for signal, course in signals.items()}


LEVELS = {"lower_level": until(0, 102.5, 102.5), "upper_level": until(0, 187.5, 187.5)}


class Station:
    """Times are in seconds from the trip."""

    def __init__(self, folder, signals, main=MAIN, each=None, **sections):
        self.folder, self.signals, self._alarms = folder, signals, 0
        manual = {
            f"ps1.{name}": {"unit": unit} if (unit := UNITS[name.split(".")[-1]]) else {}
            for name in signals
        }
        own = {"inertia": "0.001 kg*m2", **(each or {})}
        units = {name.partition(".")[0]: own for name in signals if "." in name}
        self.described = units, {"mains": {"north": main}}
        self.sections = {"manual": manual, **sections}
        self.site = make_site(*self.described, **self.sections)

    def record(self, start, end, step=0.5, only=None):
        names = only or list(self.signals)
        source = Source("plc", tuple(f"ps1.{name}" for name in names), step, 3 * step)
        times = np.arange(start, end, step)
        values = np.array([self.signals[name](times) for name in names]).T
        statuses = np.isnan(values) * np.uint8(Status.OVER_RANGE)
        with Store(self.folder) as store:
            store.install([], [tag for tag in self.site.tags if tag.has_samples], 0.0)
            scans = zip(times, values, statuses, strict=True)
            store.commit([Batch(source, TRIP + t, 0.0, *scan) for t, *scan in scans], [])
            store.seal()
        return self

    def alarm(self, time=3.0, tag="p1.tripped", key="trip.relay"):
        self._alarms += 1
        alarm = Alarm(
            id=self._alarms,
            key=key + tag,
            tag=f"ps1.{tag}",
            kind=key.partition(".")[0],
            priority="high",
            stations=("ps1",),
            message_key=key,
            values={},
            message="",
            state="unacknowledged",
            raised_at=TRIP + time,
        )
        with Store(self.folder) as store:
            store.commit([], [Change(TRIP + time, "raised", alarm)])
        return self

    def kept(self, now=400.0):
        """As a service that has just started would leave them."""
        list(TripKeeping(self.folder).round(self.site, TRIP + now))
        return self.trips(now).listed(self.site, None, None, None, None, 20)

    def trips(self, now=400.0, stations=None):
        return Trips(self.site, Archive(self.folder), TRIP + now, stations)

    def when(self, trip):
        return parse_time(trip.time, self.site.timezone) - TRIP


def noted(trip, words):
    return any(words in note for note in trip.notes)


def test_the_recorded_extremes_stand_beside_joukowskys_and_the_rating(tmp_path):
    station = Station(tmp_path, stopping("p1") | LEVELS).record(-100, 300).alarm()
    (trip,) = station.kept()
    assert (trip.unit, trip.cause, trip.complete, station.when(trip)) == ("p1", "trip", True, 0)
    assert (trip.recorded.before_kpa, trip.recorded.period_s) == (820, 0.5)
    assert trip.recorded.lowest_kpa == approx(820 - 300 * math.exp(-0.025), abs=0.01)
    assert trip.recorded.highest_kpa == approx(820 + 300 * math.exp(-0.075), abs=0.01)
    at_the_gauge = 85 - 0.6
    assert trip.calculated.highest_kpa == approx((at_the_gauge + JOUKOWSKY) * WEIGHT / 1e3, 1e-3)
    assert trip.calculated.lowest_kpa == approx((at_the_gauge - JOUKOWSKY) * WEIGHT / 1e3, 1e-3)
    assert (trip.rating_kpa, trip.over_rating) == (1600, "no")
    assert (trip.too_slow, trip.needed_period_s) == (False, 1)
    assert trip.notes == ["Calculated values are for screening, not for design sign-off."]
    with speaking("ru"):
        assert "предварительной оценки" in station.trips().one(trip.id).notes[0]


@pytest.mark.parametrize(("rating", "verdict"), [("1 MPa", "recorded"), ("1.2 MPa", "calculated")])
def test_a_pressure_over_the_rating_comes_first(tmp_path, rating, verdict):
    station = Station(tmp_path, stopping("p1") | LEVELS, MAIN | {"rating": rating})
    (trip,) = station.record(-70, 160).alarm().kept()
    assert trip.over_rating == verdict
    assert verdict in trip.notes[0]


def test_slow_polling_is_named_and_does_miss_the_peak(tmp_path):
    (trip,) = Station(tmp_path, stopping("p1") | LEVELS).record(-100, 300, 5).alarm(8).kept()
    assert trip.too_slow and noted(trip, "a sample every 5.0 s, where one every 1.0 s is needed")
    assert trip.recorded.highest_kpa < 830


def test_bad_readings_at_the_peak_are_a_gap(tmp_path):
    def saturating(t):
        return np.where(swinging(t) > 900e3, np.nan, swinging(t))

    station = Station(tmp_path, stopping("p1", pressure=saturating) | LEVELS)
    (trip,) = station.record(-70, 160).alarm().kept()
    assert trip.too_slow and noted(trip, "gap of 5.0 s") and noted(trip, "past its range")


def test_a_gauge_behind_the_check_valve_gives_way_to_one_on_the_main(tmp_path):
    signals = stopping("p1", pressure=0.0) | LEVELS
    (trip,) = Station(tmp_path / "own", signals).record(-70, 160).alarm().kept()
    assert noted(trip, "could not see the rise")
    signals["p1.discharge_pressure_main"] = until(0, 820e3, swinging)
    (trip,) = Station(tmp_path / "main", signals).record(-70, 160).alarm().kept()
    assert trip.recorded.gauge == "ps1.p1.discharge_pressure_main"
    assert not noted(trip, "could not see the rise")


def test_a_bare_main_says_what_to_add_and_is_calculated_once_it_is_added(tmp_path):
    station = Station(tmp_path, stopping("p1") | LEVELS, {"resistance": "0 s2/m5"})
    (trip,) = station.record(-70, 160).alarm().kept()
    assert (trip.calculated, trip.too_slow, trip.over_rating) == (None, None, None)
    assert noted(trip, "add length") and noted(trip, "longer than about 1,250 m")
    assert Station(tmp_path, station.signals).kept()[0].calculated.flow_m3s == 0.45


def test_a_unit_that_runs_on_softens_the_surge_and_a_blackout_stops_both(tmp_path):
    one = Station(tmp_path / "one", stopping("p1") | stopping("p2", 1000) | LEVELS)
    (alone,) = one.record(-70, 160).alarm().kept()
    signals = stopping("p1") | stopping("p2", 0.5, relay=0.0) | LEVELS
    both = Station(tmp_path / "both", signals | {"supply_voltage": until(0, 400.0)})
    both.record(-70, 160).alarm(1, "supply_voltage", "blackout.voltage").alarm()
    trips = both.kept()
    assert [(t.unit, t.cause, t.stopped_with) for t in trips] == [
        ("p2", "blackout", ["p1"]),
        ("p1", "blackout", ["p2"]),
    ]
    assert (alone.stopped_with, alone.calculated.flow_m3s) == ([], 0.9)
    assert trips[1].calculated.lowest_kpa == approx((84.4 - 2 * JOUKOWSKY) * WEIGHT / 1e3, abs=1)
    assert alone.calculated.lowest_kpa > (84.4 - JOUKOWSKY) * WEIGHT / 1e3


@pytest.mark.parametrize(
    ("stop", "tag", "key"),
    [
        (-40, "p1.tripped", "trip.relay"),  # a relay is tried on a unit that stands
        (1000, "p1.tripped", "trip.relay"),  # it runs on
        (-40, "supply_voltage", "blackout.voltage"),
    ],
)
def test_an_alarm_that_stopped_nothing_is_no_trip(tmp_path, stop, tag, key):
    signals = stopping("p1", stop) | {"p1.tripped": until(0, 0.0, 1.0)}
    station = Station(tmp_path, signals | {"supply_voltage": until(0, 400.0)})
    assert station.record(-100, 200).alarm(3, tag, key).kept() == []


def test_a_unit_known_by_its_speed_trips_with_its_relay_and_turns_back(tmp_path):
    signals = stopping("p1") | {
        "p1.speed": until(0, 1450.0, lambda t: 1450 - 80 * np.minimum(t, 40))
    }
    del signals["p1.running"]
    station = Station(tmp_path, signals).record(-70, 160).alarm()
    (trip,) = station.kept()
    assert (station.when(trip), trip.recorded_reverse_speed_rpm) == (0, 1750)
    assert noted(trip, "121 % of the rated one") and noted(trip, "design lift stands in")


def test_a_contact_that_stays_closed_trips_with_the_power(tmp_path):
    signals = {"p1.running": until(0, 1.0, 1.0), "p1.power": until(0, 480e3)}
    station = Station(tmp_path, signals).record(-70, 160).alarm(11, "p1.running", "trip.power")
    (trip,) = station.kept()
    assert (station.when(trip), trip.recorded) == (0, None)
    assert noted(trip, "No gauge recorded")


def test_a_second_trip_soon_after_a_restart_has_its_own_time(tmp_path):
    signals = {"p1.running": lambda t: 1.0 * ((t < 0) | ((t > 40) & (t < 100)))}
    signals |= {
        "p1.tripped": lambda t: 1.0 * ((t >= 0) & (t < 30)),
        "supply_voltage": until(100, 400.0),
    }
    station = Station(tmp_path, signals).record(-70, 260).alarm()
    station.alarm(101, "supply_voltage", "blackout.voltage")
    assert [station.when(trip) for trip in station.kept()] == [100, 0]


def test_a_restart_of_the_unit_ends_the_extremes(tmp_path):
    signals = stopping("p1", pressure=lambda t: np.where(t < 60, swinging(t), 1.5e6))
    signals["p1.running"] = until(0, 1.0, lambda t: 1.0 * (t >= 60))
    (trip,) = Station(tmp_path, signals | LEVELS).record(-70, 160).alarm().kept()
    assert trip.recorded.highest_kpa < 1120


def test_an_axial_unit_is_calculated_by_its_own_method(tmp_path):
    signals = {"p1.running": until(0, 1.0), "p1.tripped": until(0, 0.0, 1.0)}
    signals |= {"lower_level": until(0, 103.0, 103.0), "upper_level": until(0, 110.0, 110.0)}
    main = {"resistance": "0.5 s2/m5", "length": "20 m", "diameter": "600 mm", "rating": "2 bar"}
    unit = {"model": "axial", "blade_angle": "4 deg", "resistance": "0 s2/m5"}
    unit |= {"inertia": "110 kg*m2", "motor": {"rated_power": "160 kW"}}
    (trip,) = Station(tmp_path, signals, main, each=unit).record(-70, 160).alarm().kept()
    flow = trip.calculated.flow_m3s
    head, rotor = 7 + 0.5 * flow**2, 110 * (730 * math.pi / 30) ** 2 / 160e3
    water = flow * 20 / (math.pi * 0.09 * 9.80665 * head)
    assert (trip.calculated.method, trip.over_rating) == ("axial", "no")
    highest = 0.5 + 7 * (1 + water / (3 * rotor))
    assert trip.calculated.highest_kpa == approx(highest * WEIGHT / 1000, rel=2e-3)
    assert 0 < trip.calculated.reverse_speed_rpm < 730


def test_the_computer_dies_with_the_unit_and_the_relay_tells_an_hour_later(tmp_path):
    station = Station(tmp_path, stopping("p1") | LEVELS).record(-100, 0).record(3600, 3610)
    (trip,) = station.alarm(3603).kept(3610)
    assert (station.when(trip), trip.recorded, trip.calculated.flow_m3s) == (0, None, 0.45)
    assert len(station.trips().one(trip.id).series[0].samples) == 120


def test_samples_are_added_as_they_come_and_when_they_come_late(tmp_path):
    station = Station(tmp_path, stopping("p1") | LEVELS)
    duty, levels = list(stopping("p1")), list(LEVELS)

    def counts(now):
        (trip,) = station.kept(now)
        series = station.trips(now).one(trip.id).series
        return trip.complete, {one.tag: len(one.samples) for one in series}

    station.record(-100, 5, only=duty).alarm()
    assert counts(5) == (False, dict.fromkeys((f"ps1.{name}" for name in duty), 130))
    station.record(5, 20, only=duty)
    assert counts(20)[1]["ps1.p1.flow"] == 160
    station.record(20, 200, only=duty)
    assert counts(200) == (True, dict.fromkeys((f"ps1.{name}" for name in duty), 420))
    station.record(-100, 200, 2, only=levels)
    assert counts(DAY + 200)[1]["ps1.upper_level"] == 105


@pytest.mark.parametrize("is_kept_first", [True, False])
def test_a_trip_outlasts_retention_even_if_the_service_never_got_to_it(tmp_path, is_kept_first):
    history = {"keep_samples": "7 d", "keep_all": "8 d"}
    station = Station(tmp_path, stopping("p1") | LEVELS, history=history).record(-70, 160).alarm()
    for day in range(1, 12):
        station.record(day * DAY, day * DAY + 2)
    if not is_kept_first:
        list(upkeep(station.site, tmp_path, TRIP + 12 * DAY))
    (trip,) = station.kept(12 * DAY)
    before = station.trips().one(trip.id)
    list(upkeep(station.site, tmp_path, TRIP + 12 * DAY))
    assert not len(Archive(tmp_path).read(["ps1.p1.flow"], TRIP - 60, TRIP + 60)["ps1.p1.flow"])
    later = Station(tmp_path, station.signals, history=history)
    assert later.kept(14 * DAY) == [trip]
    assert later.trips().one(trip.id) == before
    assert trip.recorded.highest_kpa > 1090 and len(before.series[0].samples) == 420


def test_a_centre_waits_for_its_nodes_backlog(tmp_path):
    station, keeping = Station(tmp_path, stopping("p1") | LEVELS), TripKeeping(tmp_path)
    centre = replace(station.site, role=Role(is_centre=True))

    def after_a_word(time, owed):
        node = NodeEntry(1, "", "", ("ps1",))
        keeping.hear([NodeHealth(node, TRIP + time, 0.0, owed, 0, None)])
        list(keeping.round(centre, TRIP + time))
        return station.trips().listed(centre, None, None, None, None, 20)

    station.alarm().record(-70, -30)
    assert after_a_word(5000, 900) == after_a_word(5100, 400) == after_a_word(5200, 0) == []
    station.record(-30, 160)
    (trip,) = after_a_word(5220, 0)
    assert (station.when(trip), trip.complete, trip.too_slow) == (0, True, False)


def test_one_keeper_follows_a_unit_that_stops_a_while_after_its_alarm(tmp_path):
    signals = stopping("p1", 40, relay=0.0) | {"supply_voltage": until(0, 400.0)}
    station, keeping = Station(tmp_path, signals, {"resistance": "1 s2/m5"}), TripKeeping(tmp_path)
    station.record(-70, 0).alarm(1, "supply_voltage", "blackout.voltage")
    for now in range(20, 200, 20):
        list(keeping.round(station.record(now - 20, now).site, TRIP + now))
        found = station.trips(now).listed(station.site, None, None, None, None, 20)
        assert [(station.when(t), t.complete) for t in found] == [(40, now > 160)] * (now > 40)
    assert unseen_alarms(Archive(tmp_path).path) == ([], 1, 1)


def test_a_unit_that_has_left_the_site_file_keeps_its_trip(tmp_path):
    station = Station(tmp_path, stopping("p1") | LEVELS).record(-70, 160).alarm()
    (trip,) = station.kept()
    after = Station(tmp_path, stopping("p2")).trips().one(trip.id)
    assert (after.recorded, after.calculated) == (trip.recorded, None)
    assert {one.tag: one.unit for one in after.series}[trip.recorded.gauge] == "kPa"


def test_trips_are_chosen_by_station_unit_and_period(tmp_path):
    station = Station(tmp_path, stopping("p1") | stopping("p2", 100), {"resistance": "1 s2/m5"})
    first, second = reversed(station.record(-70, 260).alarm().alarm(103, "p2.tripped").kept())

    def listed(*query, stations=None, limit=20):
        return station.trips(stations=stations).listed(station.site, *query, limit)

    assert listed("ps1", "p1", None, None) == listed(None, None, None, second.time) == [first]
    assert listed(None, None, second.time, None) == listed(*[None] * 4, limit=1) == [second]
    assert listed(*[None] * 4, stations={"ps2"}) == []
    for id, stations in ((first.id, {"ps2"}), (99, None), (10**30, None)):
        with pytest.raises(UnknownName, match="no trip has the id"):
            station.trips(stations=stations).one(id)
    with pytest.raises(NasosError, match="no unit"):
        listed("ps1", "p3", None, None)


def test_the_command_prints_what_the_routes_give(tmp_path):
    station = Station(tmp_path / "data", stopping("p1") | LEVELS).record(-70, 160, 2).alarm(5)
    (trip,) = station.kept()
    site = write_site(tmp_path, site_document(*station.described, **station.sections))
    command = "trips", site, "--data", station.folder
    assert json.loads(nasos(*command, "--format", "json").stdout) == [trip.model_dump()]
    printed = nasos(*command, "--id", trip.id).stdout
    for words in ("429 to 1,223", "1,600", "too slow to see the peak", "+2.00"):
        assert words in printed


def test_the_json_of_one_trip_needs_no_encoding(tmp_path):
    station = Station(tmp_path / "data", stopping("н1")).record(-70, 160, 2).alarm(5, "н1.tripped")
    (trip,) = station.kept()
    site = write_site(tmp_path, site_document(*station.described, **station.sections))
    printed = nasos("trips", site, "--data", station.folder, "--id", trip.id, "--format", "json")
    assert printed.stdout.isascii() and json.loads(printed.stdout)["unit"] == "н1"
