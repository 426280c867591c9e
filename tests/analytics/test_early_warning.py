"""The early warning as timelines of days. Each station of one site plays its own story."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from analytics.alarms.early import rules
from analytics.alarms.early.detector import Tuning
from analytics.alarms.early.steps import STEP, Steps, medians
from analytics.alarms.messages import advice
from analytics.alarms.monitor import Monitor, rules_of
from plant.alarms import Act
from plant.errors import NasosError
from plant.quality import Status
from plant.times import DAY
from tests.support.bench import WORKED_EXAMPLE, devices_for
from tests.support.season import Season, season_site
from tests.support.sites import make_site

BEARING = "p1.bearing_temperature"
QUIET = {
    "sound": (),
    "no_air": ("air_temperature",),
    "no_levels": ("lower_level", "upper_level"),
    "spoilt": (),
    "spiked": (),
    "cooler": (),
    "off": (),
    "wide": (),
}
STORIES = ["failing", "oiled", "both", "fouled", "mended", "dead", "dead_air", "shelved", "keen"]
SETTINGS = {
    "off": {"early_warning": False},
    "wide": {"early_warning": {"limit": "300 %"}},
    "keen": {"early_warning": {"limit": "40 %", "priority": "medium"}},
}


@pytest.fixture
def season(monkeypatch):
    """With the service's own tuning, but for three days of patience."""
    monkeypatch.setattr(rules, "TUNING", replace(rules.TUNING, patience=3 * DAY / STEP))
    lacking = [f"{key}.{signal}" for key, own in QUIET.items() for signal in own]
    season = Season(season_site([*QUIET, *STORIES], lacking, SETTINGS), days=8.5)
    days, is_late = season.days, season.days >= 3
    season[f"failing.{BEARING}"][:] += 5 * (days - 3).clip(0)
    for key in ("oiled", "both", "off", "wide", "dead", "shelved", "spoilt", "spiked"):
        season[f"{key}.{BEARING}"][:] += 10 * (days >= 8 if key[:2] == "sp" else is_late)
    season["both.p1.oil_temperature"][:] += 10 * is_late
    season[f"keen.{BEARING}"][:] += 4 * is_late
    season[f"cooler.{BEARING}"][:] -= 10 * is_late
    season[f"mended.{BEARING}"][:] += 10 * (is_late & (days < 4))
    season[f"dead_air.{BEARING}"][:] += 30 * (days >= 8)
    season["fouled.p1.flow"][is_late] *= 0.85
    season.spoil(f"dead.{BEARING}", 4, 9, Status.UNDER_RANGE)
    season.spoil("dead_air.air_temperature", 0.5, 9, Status.SILENT)
    for first, status in ((0.5, Status.SILENT), (1, Status.IMPLAUSIBLE), (5, Status.LAST_KNOWN)):
        season.spoil(f"spoilt.{BEARING}", first, first + 0.3, status)
        season.spoil("spoilt.upper_level", first + 0.2, first + 0.5, status)
    for number, tag in enumerate(
        ("p1.flow", "p1.power", "lower_level", "air_temperature", BEARING)
    ):
        season[f"spiked.{tag}"][np.add(50 * number, [100, 1200, 1500])] = 1e9, 1e9, 1e300
    key = f"early_warning shelved.{BEARING}"
    alarm = season.run(4).book.find(key)
    season.changes.append(season.book.shelve(alarm, Act(4 * DAY), DAY))
    return season.run()


def story(season, station):
    return [(c.event, c.alarm.tag.partition(".")[2], c.time / DAY) for c in season.of(station)]


def at(day, within=0.5):
    """From that day on. A unit stands for hours at a time."""
    return approx(day + within / 2, abs=within / 2)


def test_the_stories(season):
    """One test, since the season is slow to play."""
    for station in ("sound", "no_air", "no_levels", "cooler", "off", "wide"):
        assert story(season, station) == [], station
    for station in ("spoilt", "spiked"):  # quiet, and as keen as ever afterwards
        assert story(season, station) == [("raised", BEARING, at(8))], station

    # A bearing that keeps warming is named days before its limit, once, and is never accepted.
    assert story(season, "failing") == [("raised", BEARING, at(4, 0.7))]
    (warning,), (limit, *_) = season.of("failing"), season.of("failing", kind="bearing")
    assert limit.time - warning.time > 2 * DAY
    values = warning.alarm.values
    assert values["value"]["value"] - values["expected"]["value"] == approx(6, abs=1.5)
    assert warning.alarm.priority == "low" and "bearing" in advice(warning.alarm)[0][0]

    # A change that stays as it is becomes normal after three days of running.
    assert story(season, "oiled") == [("raised", BEARING, at(3)), ("cleared", BEARING, at(6, 1.5))]
    assert story(season, "mended") == [("raised", BEARING, at(3)), ("cleared", BEARING, at(4))]
    assert story(season, "dead") == [("raised", BEARING, at(3)), ("cleared", BEARING, at(6.7))]
    assert story(season, "dead_air") == [("raised", BEARING, at(8))]
    assert story(season, "fouled")[0] == ("raised", "p1.flow", at(3))
    assert season.of("keen")[0].alarm.priority == "medium"
    events = [change.event for change in season.of("shelved", "raised", "shelved", "unshelved")]
    assert events == ["raised", "shelved", "unshelved"]

    bearing, oil = (change.alarm for change in season.of("both", "raised"))
    assert (bearing.state, oil.state, oil.parent) == ("unacknowledged", "suppressed", bearing.id)
    actual, expected = (f"{oil.values[name]['value']:g} degC" for name in ("value", "expected"))
    assert bearing.message.startswith("Bearing temperature has left its normal: ")
    assert bearing.message.endswith(f"; oil temperature {actual} ({expected}).")


@pytest.fixture
def quick(monkeypatch):
    """Two stations that have learnt for some hours, and whose bearings then jump."""
    monkeypatch.setattr(rules, "TUNING", Tuning(window=3, learning=60, memory=4000, patience=2000))

    def make(jump=15, step=300.0):
        season = Season(season_site(["a", "b"]), days=0.6, step=step, seed=3)
        for tag in season.site.tags:
            if tag.signal in ("operating", "running", "frequency", "power", "flow"):
                season[tag.name][:] = season[tag.name].max()
            elif tag.has_samples:
                season[tag.name][:] = season[tag.name][0]
            if tag.signal == "bearing_temperature":
                season[tag.name][:] = 50 + jump * (season.days >= 0.3)
        return season

    return make


def active(season):
    return {a.tag for a in season.book.standing() if a.kind == "early_warning" and a.active}


@pytest.mark.parametrize("how", ["reload", "restart", "damaged"])
@pytest.mark.parametrize("day", [0.28, 0.4])
def test_what_is_learnt_and_raised_goes_on(quick, how, day):
    season = quick().run(day)
    old, season.monitor = season.monitor, Monitor(season.site, season.book, rules_of(season.site))
    if how == "reload":
        season.monitor.take_over(old)
    else:
        records = old.early_warning.learnt().items()
        season.monitor.early_warning.recall({n: r[how == "damaged" :] for n, r in records})
    events = [change.event for change in season.run().of("a")]
    assert events == (["raised"] if how != "damaged" else ["raised", "cleared"] * (day > 0.3))


def test_one_unit_learns_afresh(quick):
    season = quick()
    assert active(season.run(0.335)) == {f"a.{BEARING}", f"b.{BEARING}"}
    season.monitor.early_warning.learn_afresh("a.p1")
    assert active(season.run(0.34)) == active(season.run(0.58)) == {f"b.{BEARING}"}
    assert len(season.monitor.early_warning.learnt()) == 14


def test_a_warning_goes_beneath_the_limit_alarm(quick):
    season = quick(jump=35).run(0.4)
    ((warning,), (limit, *_)) = season.of("a"), season.of("a", kind="bearing")
    assert (warning.alarm.state, warning.alarm.parent) == ("suppressed", limit.alarm.id)


def test_a_burst_explains_the_warnings_of_each_unit_on_its_main():
    units = {"p1": {}, "p2": {}, "p3": {"main": None}}
    signals = [signal.replace("p1", key) for key in units for signal in WORKED_EXAMPLE]
    warnings = rules_of(make_site(units, devices=devices_for(signals)))[-1].conditions
    beneath = [one.tag for one in warnings if "burst ps1 north" in one.explained_by]
    assert {tag.rpartition(".")[0] for tag in beneath} == {"ps1.p1", "ps1.p2"}


def test_frames_of_any_length_give_the_same_warnings(quick):
    seasons = [quick(step=140.0).run(0.29).run(0.33, size) for size in (1, 7, 1000)]
    first, *others = ([(c.time, c.alarm.message) for c in s.of("a")] for s in seasons)
    assert len(first) == 1 and others == [first, first]


def test_steps_take_one_look_in_ten_seconds_and_mark_a_gap():
    times = np.concatenate([np.arange(0, 600, 0.25), [2000]])
    steps = list(Steps().cut(times, lambda moments: times[None, moments]))
    assert [(moment, looks.shape[1]) for moment, looks in steps] == [
        (1200, 30), (2400, 30), (2400, 1)
    ]  # fmt: skip
    assert np.isnan(steps[-1][1]).all()


def test_medians_are_those_of_numpy():
    random = np.random.default_rng(1)
    looks = np.where(random.random((200, 30)) < 0.45, np.nan, random.random((200, 30)))
    wanted = np.where(np.isnan(looks).sum(axis=1) < 15, np.nanmedian(looks, axis=1), np.nan)
    np.testing.assert_allclose(medians(looks), wanted)


def test_what_is_not_watched():
    lacking = ["a.p1.frequency", "b.lower_level"]
    tags = {c.tag for c in rules.EarlyWarning(season_site(["a", "b"], lacking)).conditions}
    assert {tag for tag in tags if tag[0] == "a"} == {f"a.{BEARING}", "a.p1.oil_temperature"}
    assert "b.p1.discharge_pressure" in tags and "b.p1.suction_pressure" not in tags


def test_an_implausible_limit_is_refused():
    with pytest.raises(NasosError, match=r"early_warning\.limit.*Expected 10 % to 1000 %"):
        season_site(["a"], settings={"a": {"early_warning": {"limit": "1 %"}}})
