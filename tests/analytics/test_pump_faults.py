"""Each built-in alarm on hand-made readings: its near miss, its fault, and its end."""

import math
from string import Formatter

import numpy as np
import pytest

from analytics.alarms.book import AlarmBook
from analytics.alarms.frame import Frame
from analytics.alarms.monitor import Monitor, rules_of
from analytics.alarms.pumps.survey import coverage
from analytics.alarms.pumps.table import CHECKS
from analytics.alarms.pumps.texts import TEXTS
from plant.alarms import Act
from plant.errors import NasosError
from plant.quality import Status
from plant.signals import STATION_AUXILIARY, UNIT_AUXILIARY
from tests.support.bench import NOON, WORKED_EXAMPLE, Bench, devices_for
from tests.support.sites import make_site

AUXILIARY = UNIT_AUXILIARY | STATION_AUXILIARY
RUN, FLOW, POWER = "p1.running", "p1.flow", "p1.power"
SUCTION, DISCHARGE = "p1.suction_pressure", "p1.discharge_pressure"
BEARING, VALVE = "p1.bearing_temperature_upper", "p1.valve_position"
ON = {RUN: 1}
BROKEN = Status.UNDER_RANGE
STOPPED = {RUN: 0, FLOW: 0, POWER: 0, DISCHARGE: 0}
AT_SHUT_OFF = {FLOW: 0, POWER: 190, SUCTION: 0, DISCHARGE: 940}
BURST = {FLOW: 0.555, POWER: 530, SUCTION: 0, DISCHARGE: 550}
MOTOR = {"rated_power": "630 kW", "efficiency": "95 %", "rated_current": "70 A"}
LIMITS = {"low_forebay": "100 m", "high_outlet": "175 m", "sump": "1 m"}
SETTINGS = {name: {"limit": limit} for name, limit in LIMITS.items()}


def _is_auxiliary(signal):
    return signal.rpartition(".")[2] in AUXILIARY


def signal_devices(signals):
    devices = devices_for([signal for signal in signals if not _is_auxiliary(signal)])
    for port, signal in enumerate(filter(_is_auxiliary, signals), 600):
        point = {"address": 0, "unit": AUXILIARY[signal.rpartition(".")[2]].name or None}
        link = {"host": "127.0.0.1", "port": port}
        devices[f"d{port}"] = {"modbus": link, "points": {f"ps1.{signal}": point}}
    return devices


class Plant(Bench):
    """A bench that also takes the auxiliary signals, and can scan seldom."""

    def __init__(self, readings, *args, **changes):
        usual = {signal: readings[signal] for signal in readings if not _is_auxiliary(signal)}
        super().__init__(usual, *args, **{"devices": signal_devices(readings)} | changes)
        self.run(1, readings)

    def wait(self, seconds, readings=None):
        """A scan a second from now, and one `seconds` after that."""
        self.run(1, readings)
        self.now += seconds - 1
        return self.run(1)

    def shown(self):
        states = ("unacknowledged", "acknowledged")
        return [alarm.message_key for alarm in self.book.standing() if alarm.state in states]

    def restarted(self):
        return Plant(self._readings, book=self.book)


def case(key, delay, sound, near, fault, **unit):
    return pytest.param(key, delay, sound, near, fault, unit, id=key)


def level(key, delay, signal, sound, near, fault, others=None, **unit):
    return case(
        key, delay, (others or {}) | {signal: sound}, {signal: near}, {signal: fault}, **unit
    )


GAUGES = ON | {SUCTION: 0, DISCHARGE: 790, "lower_level": 103, "upper_level": 173}
UNMETERED = ON | {SUCTION: 0, DISCHARGE: 802, POWER: 461}
SOUND_PUMP = UNMETERED | {"lower_level": 100.8, "upper_level": 174.2}
WORN_A_LITTLE = {DISCHARGE: 794, POWER: 453}
WORN_OUT = {DISCHARGE: 765, POWER: 465}
CASES = [
    level("cavitation.thin", 3, SUCTION, -20, -29, -35, {FLOW: 0.48}),
    level("cavitation.gone", 3, SUCTION, -20, -29, -45, {FLOW: 0.48}),
    level("cavitation.possible", 3, SUCTION, 0, -10, -60, {FLOW: 0.48}, model="20D-6"),
    level("working_range.low", 120, FLOW, 0.44, 0.31, 0.27),
    level("working_range.high", 120, FLOW, 1.5, 1.6, 1.78, model="32D-19"),
    level("working_range.beyond", 120, FLOW, 0.44, 0.55, 0.6),
    level("surge.zone", 30, FLOW, 0.12, 0.1, 0.04, model="D500-65"),
    level("low_efficiency.measured", 600, POWER, 470, 495, 520, WORKED_EXAMPLE),
    level("shut_valve.position", 120, VALVE, 100, 12, 0, ON),
    level("shut_valve.position", 3, VALVE, 100, 12, 0, ON, model="axial", blade_angle="0 deg"),
    case("shut_valve.flow", 120, WORKED_EXAMPLE, {}, AT_SHUT_OFF),
    *(
        case("shut_valve.flow", 120, UNMETERED, {}, {POWER: power, SUCTION: 0, DISCHARGE: 944})
        for power in (140, 160, 190)
    ),
    case("low_efficiency.measured", 600, SOUND_PUMP, WORN_A_LITTLE, WORN_OUT,
         axis_level="100.5 m"),
    level("dry_running.power", 5, POWER, 450, 400, 60),
    level("dry_running.head", 5, DISCHARGE, 790, 760, 40, ON | {SUCTION: 0}),
    level("reverse_rotation.flag", 30, "p1.turning_backwards", 0, 0, 1),
    level("reverse_rotation.speed", 30, "p1.speed", 0, -20, -900),
    level("reverse_rotation.flow", 30, FLOW, 0, -0.015, -0.2),
    level("trip.relay", 3, "p1.tripped", 0, 0, 1),
    case("trip.command", 3, ON | {"p1.run_command": 1}, {}, {RUN: 0}),
    level("trip.power", 10, POWER, 450, 400, 0, ON),
    level("overload.power", 60, POWER, 560, 655, 680, model=None),
    level("overload.power", 60, "air_temperature", 30, 44, 47, {POWER: 595}, model=None),
    level("overload.power", 60, "air_temperature", 30, 42, 45, {POWER: 595}, model=None,
          motor=MOTOR | {"kind": "synchronous"}),
    level("overload.current", 60, "p1.current", 60, 70, 73, motor=MOTOR),
    level("bearing.hot", 5, BEARING, 60, 80, 81),
    level("bearing_rise.air", 60, BEARING, 50, 65, 66, {"air_temperature": 20}),
    level("rubber_bearing.hot", 5, BEARING, 40, 60, 61, rubber_bearings=[BEARING[3:]]),
    level("oil.hot", 30, "p1.oil_temperature", 50, 70, 71),
    level("winding.hot", 10, "p1.winding_temperature_b", 90, 120, 121),
    level("cooling_flow.lost", 5, "p1.cooling_flowing", 1, 1, 0, ON),
    level("cooling_inlet.warm", 600, "p1.cooling_inlet_temperature", 20, 25, 26),
    level("cooling_rise.high", 120, "p1.cooling_outlet_temperature", 22, 25, 26,
          {"p1.cooling_inlet_temperature": 20}),
    level("cooling_filter.clogged", 120, "p1.cooling_filter_drop", 10, 30, 31),
    level("vibration.high", 10, "p1.vibration_x", 2, 5.3, 5.5),  # 0.10 mm at 1,450 rpm
    level("instruments.efficiency", 120, POWER, 480, 410, 380, WORKED_EXAMPLE),
    level("instruments.meter", 120, FLOW, 0.48, 0.42, 0.33, GAUGES),
    level("instruments.meter", 120, FLOW, 0.48, 0.33, 0.05, ON | {SUCTION: 0, DISCHARGE: 790}),
    level("instruments.head", 120, DISCHARGE, 790, 740, 640, GAUGES | {"upper_level": 175},
          model=None),
    level("instruments.suction", 120, "lower_level", 103, 101.8, 100.5, GAUGES),
    level("instruments.stopped", 120, POWER, 0, 20, 450, {RUN: 0}),
    level("instruments.unpowered", 120, POWER, 450, 400, 0, ON | {FLOW: 0.44}),
    level("instruments.negative", 120, POWER, 450, 400, -450, ON),
    level("instruments.station", 120, "flow", 0.44, 0.5, 0.6, {FLOW: 0.44}),
    level("rack.drop", 60, "rack_level", 103.1, 103.29, 103.4, {"lower_level": 103}),
    level("low_forebay.level", 10, "lower_level", 103, 100, 99.9),
    level("high_outlet.level", 10, "upper_level", 173, 175, 175.1),
    level("sump.level", 10, "sump_level", 0.3, 1, 1.1),
    case("burst.main", 5, WORKED_EXAMPLE, {}, BURST),
    level("blackout.voltage", 1, "supply_voltage", 6000, 5000, 0),
    level("blackout.relay", 1, "supply_healthy", 1, 1, 0),
    level("blackout.meters", 1, "p1.voltage", 6000, 5000, 0, {RUN: 0}),
    level("sensor.bad", 300, "sump_level", 0.3, 0.3, math.nan),
]  # fmt: skip


@pytest.mark.parametrize(("key", "delay", "sound", "near", "fault", "unit"), CASES)
def test_a_fault_is_one_alarm_and_its_near_miss_is_none(key, delay, sound, near, fault, unit):
    plant = Plant(sound | near, {"p1": unit}, pump_alarms=SETTINGS).wait(700).run(1)
    assert plant.shown() == []
    plant.run(1, fault)
    if delay > 1:
        plant.now += delay - 2
        assert key not in plant.run(1).shown()
    assert plant.run(1).shown() == [key]
    assert "?" not in plant.book.standing()[0].message
    assert plant.wait(60, sound).shown() == []


def test_an_ammeter_that_is_a_little_off_zero_is_no_running_unit():
    plant = Plant({"p1.current": 0.8, SUCTION: 0, DISCHARGE: 0}, {"p1": {"motor": MOTOR}}).wait(60)
    assert (plant["p1.operating"].value, plant.shown()) == (0, [])


def test_a_sensor_that_is_out_of_service_hides_no_other():
    other = "p1.bearing_temperature_lower"
    plant = Plant({other: 150, BEARING: 50}).wait(60)
    plant.book.take_out_of_service(plant.book.standing()[0], Act(NOON))
    assert plant.wait(60, {BEARING: 95}).wait(60).shown() == ["bearing.hot"]


def test_a_unit_under_repair_is_silent_until_it_runs():
    plant = Plant({RUN: 0, BEARING: 50, "sump_level": 0.3}, pump_alarms=SETTINGS)
    plant.monitor.under_repair = {"ps1.p1", "gone.p1"}
    assert plant.wait(400, {BEARING: 150, "sump_level": 2}).shown() == ["sump.level"]
    assert plant.wait(10, ON).shown() == ["sump.level", "bearing.hot"]


@pytest.mark.parametrize(("running", "standing"), [("p1", "p2"), ("p2", "p1")])
def test_a_burst_is_found_whichever_unit_of_its_main_is_under_repair(running, standing):
    def of(unit, readings):
        return {signal.replace("p1", unit): value for signal, value in readings.items()}

    readings = of(running, WORKED_EXAMPLE) | of(standing, STOPPED | {SUCTION: 0})
    plant = Plant(readings, {"p1": {}, "p2": {}})
    plant.monitor.under_repair = {f"ps1.{standing}"}
    assert len(plant.run(1).wait(6, of(running, BURST)).alarms("burst")) == 1


def test_every_text_is_used_tried_and_has_its_advice():
    assert set(TEXTS) == {check.message_key for check in CHECKS} | {"sensor.bad", "sensor.many"}
    assert set(TEXTS) - {case.values[0] for case in CASES} == {"starts.hour", "sensor.many"}
    for text in TEXTS.values():
        advice = " ".join([*text.causes, text.action])
        assert text.causes and text.action and len(list(Formatter().parse(advice))) == 1


def test_too_many_starts_stands_until_the_hour_has_passed():
    plant = Plant({RUN: 0})
    for _ in range(3):
        plant.wait(200, ON).wait(200, {RUN: 0})
    assert plant.shown() == []
    assert "started 4 times" in plant.run(1, ON).alarms("starts")[0].message
    assert plant.wait(2000).shown() == ["starts.hour"]
    assert plant.wait(400).shown() == []


def test_a_stopped_unit_with_a_trickle_raises_nothing():
    readings = {"p1.frequency": 0.0002, FLOW: 0.004, SUCTION: -60, DISCHARGE: 3, VALVE: 0}
    plant = Plant(readings).wait(900)
    assert (plant.events, plant["p1.pump_efficiency"].value) == ([], None)


def test_an_ordinary_start_and_stop_raise_nothing():
    plant = Plant(WORKED_EXAMPLE | STOPPED | {VALVE: 0, "p1.run_command": 0})
    plant.wait(240, {"p1.run_command": 1})  # priming
    plant.wait(12, {RUN: 1, POWER: 2000, "p1.suction_pressure": -70}).wait(8, AT_SHUT_OFF)
    plant.wait(60).wait(30, WORKED_EXAMPLE | {VALVE: 100}).wait(700)
    plant.wait(30, AT_SHUT_OFF | {VALVE: 0}).wait(4, {POWER: 0, "p1.run_command": 0})
    assert plant.wait(10, STOPPED | {FLOW: -0.2}).wait(700, STOPPED).events == []


def test_an_estimate_must_be_outside_the_range_by_more_than_its_doubt():
    gauges = ON | {SUCTION: 0, DISCHARGE: 887}
    plant = Plant(gauges | {POWER: 338}).wait(200)
    assert (plant["p1.curve_efficiency"].value < 0.9 * 89, plant.shown()) == (True, [])
    assert plant.wait(200, {DISCHARGE: 912, POWER: 285}).shown() == ["working_range.low"]


@pytest.mark.parametrize("lost", [None, math.nan])
def test_a_lost_reading_neither_raises_nor_clears(lost):
    plant = Plant({BEARING: 90}).wait(5).wait(100, {BEARING: lost})
    assert [event for _, kind, event in plant.events if kind == "bearing"] == ["raised"]


def test_a_silent_device_is_no_bad_sensor():
    assert Plant({BEARING: 60}).wait(900, {BEARING: None}).alarms("instruments") == []


@pytest.mark.parametrize(
    ("fault", "end", "kind"),
    [({RUN: 0}, {"p1.run_command": 0}, "trip"), (BURST, STOPPED | {"p1.run_command": 0}, "burst")],
)
def test_a_trip_and_a_burst_outlast_a_restart(fault, end, kind):
    plant = Plant(WORKED_EXAMPLE | {"p1.run_command": 1}).wait(6, fault).wait(100).restarted()
    assert [alarm.active for alarm in plant.wait(100).alarms(kind)] == [True]
    assert [alarm.state for alarm in plant.run(1, end).alarms(kind)] == ["returned"]


def test_a_neighbours_stop_and_a_failed_gauge_are_no_burst():
    plant = Plant(WORKED_EXAMPLE | {"p2.running": 1}, {"p1": {}, "p2": {}}).run(1)
    assert plant.wait(30, BURST | {"p2.running": 0}).wait(20).alarms("burst") == []
    unmetered = {signal: value for signal, value in WORKED_EXAMPLE.items() if signal != FLOW}
    assert Plant(unmetered).wait(30, {DISCHARGE: 550}).alarms("burst") == []


def test_a_voltmeter_behind_its_breaker_tells_no_blackout():
    assert Plant(ON | {"p1.voltage": 6000}).wait(60, {RUN: 0, "p1.voltage": 0}).events == []


@pytest.mark.parametrize(("priority", "shown"), [("high", 1), ("medium", 2)])
def test_no_alarm_hides_a_more_urgent_one(priority, shown):
    settings = {"low_forebay": {"limit": "100 m", "priority": priority}}
    readings = WORKED_EXAMPLE | {SUCTION: -45, "lower_level": 99}
    assert len(Plant(readings, pump_alarms=settings).wait(10).shown()) == shown


def test_the_narrowest_setting_wins_and_an_own_rule_takes_over():
    own = {"p1": {"bearing": {"limit": "95 degC"}}, "p2": {}, "p3": {"bearing": False}, "p4": {}}
    plant = Plant(
        {f"{unit}.bearing_temperature": 75 for unit in own},
        {unit: {"pump_alarms": settings} for unit, settings in own.items()},
        {"pump_alarms": {"bearing": {"limit": "70 degC"}}},
        pump_alarms={"bearing": {"limit": "90 degC", "priority": "critical"}},
        alarms=[{"tag": "ps1.p4.bearing_temperature", "above": "85 degC"}],
    )
    (alarm,) = plant.wait(5).book.standing()
    assert (alarm.tag, alarm.priority) == ("ps1.p2.bearing_temperature", "critical")
    found = coverage(plant.site)
    assert (found["ps1.p3"].switched_off, found["ps1.p4"].replaced) == (
        ["bearing"],
        ["bearing_temperature"],
    )
    assert found["ps1.p1"].lacking["oil"] == "oil_temperature"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"baering": False}, 'Did you mean "bearing"'),
        ({"bearing": {"limit": "80 m"}}, "p1.pump_alarms.bearing.limit: .* not of temperature"),
        ({"oil": {"limit": "900 degC"}}, "implausible"),
        ({"cooling_rise": {"deadband": "6 K"}}, "never clear"),
        ({"trip": {"limit": "1"}}, "unknown key"),
        ({"sump": {"limit": "1 m"}}, "the station's"),
    ],
)
def test_a_bad_setting_is_named(settings, words):
    with pytest.raises(NasosError, match=words):
        make_site({"p1": {"pump_alarms": settings}})


def test_a_name_that_a_site_uses_for_something_else_still_loads():
    points = {"ps1.p1.tripped": {"address": 0, "unit": "h"}, "ps1.p1.trippd": {"address": 1}}
    site = make_site(devices={"plc": {"modbus": {"host": "127.0.0.1"}, "points": points}})
    assert "trip" in coverage(site)["ps1.p1"].lacking


def test_frames_of_any_length_give_the_same_alarms():
    plant, frames = Plant(WORKED_EXAMPLE | {"p1.run_command": 1}), []
    for readings in [{}, BURST, STOPPED, *[WORKED_EXAMPLE, STOPPED] * 4, AT_SHUT_OFF | ON, {}]:
        for _ in range(4):
            plant.now += 24
            frame = plant.run(1, readings).live.frame()
            frames.append([np.copy(part) for part in vars(frame).values()])
    results = []
    for size in (1, 7, len(frames)):
        monitor, changes = Monitor(plant.site, AlarmBook(), rules_of(plant.site)), []
        for first in range(0, len(frames), size):
            parts = zip(*frames[first : first + size], strict=True)
            frame = Frame(*(np.concatenate(part, axis=-1) for part in parts))
            changes += monitor.check(frame, NOON + frame.times)
        results.append(
            [
                (c.time, c.event, c.alarm.message)
                for c in changes
                if c.event in ("raised", "cleared")
            ]
        )
    assert results[0] == results[1] == results[2]
    assert {change.alarm.kind for change in changes} >= {"burst", "trip", "starts", "shut_valve"}


@pytest.mark.parametrize(
    ("statuses", "shown"),
    [
        ([BROKEN, BROKEN, 0, 0], ["sensor.bad", "sensor.bad"]),
        ([BROKEN, BROKEN, BROKEN, 0], ["sensor.many"]),
        ([BROKEN, *[Status.SILENT] * 3], []),
        ([Status.READ_REFUSED] * 4, []),
    ],
)
def test_the_bad_sensors_of_one_device(statuses, shown):
    points = {f"ps1.p1.oil_temperature_{n}": {"address": n, "unit": "degC"} for n in range(4)}
    site = make_site(devices={"plc": {"modbus": {"host": "127.0.0.1"}, "points": points}})
    status = np.full((len(site.tags) + 1, 2), Status.NO_DATA, np.uint8)
    status[site.tags.places(points)] = np.array(statuses)[:, None]
    book, times = AlarmBook(), np.array([0.0, 300.0])
    frame = Frame(times, np.where(status, np.nan, 50.0), status, np.full((2, 1, 2), np.nan))
    Monitor(site, book, rules_of(site)).check(frame, NOON + times)
    assert [a.message_key for a in book.standing() if a.state == "unacknowledged"] == shown
