"""Alarms as timelines, with one scan a second."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from analytics.alarms.book import AlarmBook
from analytics.alarms.messages import advice
from analytics.alarms.own_rules import OwnRules
from analytics.alarms.watch import Watch
from historian.store import Store
from plant.alarms import Act, Change
from plant.errors import NasosError
from plant.tags import UnknownName
from tests.support.bench import NOON, WORKED_EXAMPLE, Bench

BEARING = "p1.bearing_temperature"
RULE = {
    "tag": "ps1.*.bearing_temperature",
    "above": "75 degC",
    "deadband": "2 K",
    "delay": "3 s",
    "priority": "high",
}


def bearing(temperature, **more):
    return Bench({BEARING: temperature}, alarms=[RULE], **more)


def test_a_limit_waits_for_its_delay_and_a_short_peak_raises_nothing():
    bench = bearing(60).run(3, {BEARING: 80}).run(1, {BEARING: 70}).run(4, {BEARING: 80})
    assert bench.events == [(8, "limit", "raised")]
    (alarm,) = bench.alarms("limit")
    assert (alarm.tag, alarm.priority) == ("ps1.p1.bearing_temperature", "high")
    assert alarm.message == "Bearing temperature went above 75 degC, to 80 degC."


def test_a_value_at_the_limit_is_not_past_it():
    assert bearing(75).run(10).events == []


def test_a_value_that_hovers_is_one_alarm():
    bench = bearing(76)
    for value in [76, 74, 77, 73.1] * 3:
        bench.run(4, {BEARING: value})
    assert bench.run(1, {BEARING: 72.9}).events == [
        (3, "limit", "raised"),
        (49, "limit", "cleared"),
    ]


def test_a_low_limit_on_a_derived_tag_ends_when_the_unit_stops():
    bench = Bench(WORKED_EXAMPLE, alarms=[{"tag": "ps1.p1.pump_efficiency", "below": "85 %"}])
    assert bench.run(1, {"p1.running": 0}).events == [
        (0, "limit", "raised"),
        (1, "limit", "cleared"),
    ]


@pytest.mark.parametrize("failure", [math.nan, None])
def test_an_alarm_stands_while_its_sensor_fails(failure):
    (alarm,) = bearing(80).run(3).run(20, {BEARING: failure}).alarms("limit")
    assert alarm.state == "unacknowledged"


def test_acknowledged_then_cleared():
    bench = bearing(80).run(3)
    change = bench.acknowledge(1)
    assert (change.alarm.state, change.event) == ("acknowledged", "acknowledged")
    assert bench.acknowledge(1) is None
    assert bench.run(1, {BEARING: 60}).alarms("limit") == []
    assert bench.run(4, {BEARING: 80}).alarms("limit")[0].id == 2


def test_cleared_then_acknowledged():
    bench = bearing(80).run(3).run(1, {BEARING: 60})
    assert bench.alarms("limit")[0].state == "returned"
    (again,) = bench.run(4, {BEARING: 80}).alarms("limit")
    assert (again.id, again.state) == (1, "unacknowledged")
    bench.run(1, {BEARING: 60}).acknowledge(1)
    assert bench.alarms("limit") == []
    with pytest.raises(UnknownName):
        bench.acknowledge(1)


def test_a_silent_device_is_alarmed_on_time_even_if_it_never_spoke():
    bench = bearing(None).run(8).run(2, {BEARING: 60}).run(7, {BEARING: None})
    assert [(at, event) for at, _, event in bench.events] == [
        (6, "raised"),
        (9, "cleared"),
        (16, "raised"),
    ]


@pytest.mark.parametrize("reading", [80, None])
def test_a_restart_keeps_alarms_as_they_were(reading):
    before = bearing(80).run(3).run(6, {BEARING: reading})
    before.acknowledge(1)
    after = bearing(reading, book=AlarmBook(before.book.standing(), 2)).run(10)
    assert (after.events, after.book.standing()) == ([], before.book.standing())


def test_an_alarm_whose_rule_is_gone_returns():
    book = AlarmBook(bearing(80).run(3).book.standing(), 1)
    assert Bench({BEARING: 80}, book=book).events == [(0, "limit", "cleared")]


def test_a_flickering_sensor_does_not_put_off_an_alarm_for_ever():
    bench = bearing(95).run(1).run(1, {BEARING: math.nan}).run(1, {BEARING: 95})
    assert bench.events == [(3, "limit", "raised")]


def test_a_stations_running_value_clears_when_its_units_stop():
    bench = Bench(
        WORKED_EXAMPLE, alarms=[{"tag": "ps1.specific_energy", "above": "250 kWh/1000m3"}]
    )
    assert [event for *_, event in bench.run(1, {"p1.running": 0}).events] == ["raised", "cleared"]


def test_an_off_delay_rides_through_a_dip():
    bench = Bench({BEARING: 80}, alarms=[RULE | {"off_delay": "5 s"}]).run(3)
    bench.run(4, {BEARING: 60}).run(1, {BEARING: 74}).run(9, {BEARING: 60})
    assert bench.events == [(3, "limit", "raised"), (14, "limit", "cleared")]


def test_a_rate_rule_sees_a_quick_rise_and_not_a_slow_one():
    bench = Bench({BEARING: 40}, alarms=[{"tag": RULE["tag"], "rises": "5 K", "within": "1 min"}])
    for step in range(1, 13):
        bench.run(10, {BEARING: 40 + 0.7 * step})
    assert bench.events == []
    bench.run(70, {BEARING: 55})
    assert bench.events == [(121, "rate", "raised"), (181, "rate", "cleared")]
    message = "Bearing temperature rose by more than 5 K within 1 min, to 55 degC."
    assert bench.alarms("rate")[0].message == message


def test_a_state_rule_with_words_of_its_own():
    rule = {"tag": "ps1.*.running", "is_not": "on", "message": "Off {0}", "action": "Start it."}
    (alarm,) = (
        Bench({"p1.running": 1}, alarms=[rule]).run(2).run(1, {"p1.running": 0}).alarms("state")
    )
    assert (alarm.message, advice(alarm), alarm.raised_at - NOON) == (
        "Off {0}",
        ([], "Start it."),
        3,
    )


def test_a_low_flow_is_no_alarm_at_a_standstill_or_during_a_start():
    rules = [
        {"tag": "ps1.p1.flow", "below": "100 l/s"},
        {"tag": "ps1.p1.flow", "falls": "100 l/s", "within": "1 min"},
    ]
    bench = Bench({"p1.running": 1, "p1.flow": 0.48}, alarms=rules)
    bench.run(5, {"p1.running": 0, "p1.flow": 0}).run(25, {"p1.running": 1})
    assert [e for e in bench.events if e[1] in ("limit", "rate")] == [(26, "limit", "raised")]
    always = Bench({"p1.running": 0, "p1.flow": 0}, alarms=[rules[0] | {"when": "always"}])
    assert always.events == [(0, "limit", "raised")]


def shelved(seconds=60):
    bench = bearing(80).run(3)
    bench.book.shelve(bench.book.numbered(1), Act(NOON + 3, "night shift", "new sensor"), seconds)
    return bench


def test_a_shelved_alarm_chatters_unheard_and_comes_back_on_time():
    bench = shelved().run(1, {BEARING: 60}).run(58, {BEARING: 80})
    assert [(a.state, a.comment) for a in bench.alarms("limit")] == [("shelved", "new sensor")]
    assert bench.run(1).events[1:] == [
        (4, "limit", "cleared"),
        (8, "limit", "raised"),
        (63, "limit", "unshelved"),
    ]
    assert [change.calls for change in bench.changes] == [True, False, False, True]
    assert bench.book.numbered(1).state == "unacknowledged"


def test_a_shelf_that_ends_after_its_fault_calls_nobody():
    assert shelved().run(60, {BEARING: 60}).alarms("limit") == []


def test_out_of_service_lasts_until_someone_ends_it():
    bench = shelved()
    bench.book.take_out_of_service(bench.book.numbered(1), Act(NOON))
    alarm = bench.run(70).book.numbered(1)
    with pytest.raises(NasosError, match="not shelved"):
        bench.book.bring_back(alarm, "shelved", Act(NOON))
    assert bench.book.bring_back(alarm, "out_of_service", Act(NOON)).calls


def test_only_a_higher_priority_breaks_a_shelf():
    book, low = AlarmBook(), bearing(80).run(3).book.numbered(1)
    book.shelve(book.report(low, 0).alarm, Act(0), 60)
    assert book.report(replace(low, priority="low"), 1) is None
    assert book.report(low, 2) is None
    assert book.report(replace(low, priority="critical"), 3).calls


def test_a_restart_keeps_a_shelf_to_its_time(tmp_path):
    before = shelved(10)
    with Store(tmp_path) as store:
        store.commit([], [Change(NOON, "shelved", before.book.numbered(1))])
        after = bearing(80, book=AlarmBook(*store.standing_alarms()))
    assert after.run(12).book.standing() == before.book.standing()
    assert after.run(1).events == [(13, "limit", "unshelved")]


@given(st.lists(st.sampled_from([-np.inf, -3, -0.5, 0, 1, np.nan]), min_size=1), st.data())
def test_a_watch_agrees_with_a_plain_loop_however_time_is_cut(excesses, data):
    condition = replace(OwnRules(bearing(0).site).conditions[0], deadband=1, delay=2, off_delay=1)
    expected, active, past, back = [], False, None, None
    for time, excess in enumerate(excesses):
        if not np.isnan(excess):
            past = None if excess <= 0 else time if past is None else past
            back = None if excess > -1 else time if back is None else back
            since, delay = (back, 1) if active else (past, 2)
            if since is not None and (time - since >= delay or excess == -np.inf):
                expected.append(time)
                active = not active
    cuts = sorted(data.draw(st.sets(st.integers(0, len(excesses)))) | {0, len(excesses)})
    watch, found = Watch([condition] * 2, [False] * 2), []
    for first, last in pairwise(cuts):
        beside_a_calm_one = np.array([[-5.0] * (last - first), excesses[first:last]])
        moments, rows = watch.update(beside_a_calm_one, np.arange(first, last, 1.0))
        assert (rows == 1).all()
        found += (first + moments).tolist()
    assert found == expected


def test_a_starting_current_is_no_alarm_but_one_at_a_standstill_is():
    rules = [{"tag": "ps1.p1.current", "above": "70 A"}]
    bench = Bench({"p1.running": 0, "p1.current": 0}, alarms=rules)
    bench.run(9, {"p1.running": 1, "p1.current": 300}).run(20, {"p1.current": 60})
    bench.run(25, {"p1.running": 0, "p1.current": 80})
    assert [event for event in bench.events if event[1] == "limit"] == [(50, "limit", "raised")]


def test_an_alarm_comes_back_into_service_at_the_priority_that_it_has_now():
    bench = Bench(WORKED_EXAMPLE | {"p1.suction_pressure": -35}).run(3)
    bench.book.take_out_of_service(bench.book.numbered(1), Act(NOON))
    bench.run(5, {"p1.suction_pressure": -45})
    bench.book.bring_back(bench.book.numbered(1), "out_of_service", Act(NOON))
    assert bench.run(1).book.numbered(1).priority == "high"


def test_a_reload_keeps_delays_and_transients_and_applies_a_new_priority():
    rules = [RULE, {"tag": "ps1.p1.flow", "below": "100 l/s"}]
    bench = Bench({BEARING: 60, "p1.running": 0, "p1.flow": 0}, alarms=rules)
    bench.run(2, {BEARING: 80, "p1.running": 1}).reload(alarms=rules).run(3)
    bench.acknowledge(1)
    bench.reload(alarms=[RULE | {"priority": "critical"}]).run(1)
    assert bench.events == [(4, "limit", "raised"), (6, "limit", "escalated")]


def test_a_rate_rule_works_on_part_of_its_window_but_clears_only_on_the_whole():
    rules = [{"tag": RULE["tag"], "rises": "10 K", "within": "1 min"}]
    bench = Bench({BEARING: math.nan}, alarms=rules).run(9, {BEARING: 40}).run(1, {BEARING: 70})
    assert bench.reload(alarms=rules).run(50).events == [(10, "rate", "raised")]
    assert bench.run(20).events[-1][2] == "cleared"


def test_a_shelf_goes_with_its_rule():
    assert shelved().reload().run(1).book.standing() == []
