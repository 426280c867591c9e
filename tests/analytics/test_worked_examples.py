"""Handbook cases, each to the digits that its answer has."""

import math

import fluids
import numpy as np
import pytest
from pytest import approx

from analytics import hydraulics
from analytics.duty import Combination
from tests.support.bench import WORKED_EXAMPLE, Bench
from tests.support.sites import make_site


@pytest.mark.parametrize(
    ("signal", "expected", "tolerance", "unit"),
    [
        ("delivery", 0.48, 0, "m3/s"),
        ("head", 81.68, 0.005, "m"),
        ("input_power", 480, 0, "kW"),
        ("shaft_power", 456, 1e-9, "kW"),
        ("hydraulic_power", 383.8, 0.05, "kW"),
        ("unit_efficiency", 79.96, 0.005, "%"),
        ("pump_efficiency", 84.17, 0.005, "%"),
        ("curve_head", 83, 1e-6, "m"),
        ("curve_efficiency", 89, 1e-6, "%"),
        ("bep_ratio", 100 * 480 / 440, 1e-6, "%"),
        ("npsh_available", 7.525, 0.001, "m"),
        ("npsh_required", 5.9, 1e-6, "m"),
        ("cavitation_margin", 1.625, 0.001, "m"),
        ("specific_energy", 277.8, 0.05, "kWh/1000m3"),
        ("cost_rate", 432_000, 1e-6, "UZS/h"),
        ("waste_rate", 432_000 * (1 - 84.17 / 89), 30, "UZS/h"),
    ],
)
def test_a_14nds_at_480_litres_a_second(signal, expected, tolerance, unit):
    tag = Bench(WORKED_EXAMPLE)[f"p1.{signal}"]
    assert (tag.value, tag.unit, tag.quality) == (approx(expected, abs=tolerance), unit, "good")


@pytest.mark.parametrize(
    ("density", "flow", "head", "efficiency", "kilowatts"),
    [(1000, 0.2, 45, 0.75, 118), (1200, 0.11, 120, 0.7, 222)],
)
def test_shaft_power(density, flow, head, efficiency, kilowatts):
    power = hydraulics.hydraulic_power(flow, head, density) / efficiency
    assert power / 1000 == approx(kilowatts, abs=0.5)


def test_a_pump_that_needs_14_metres_lies_below_the_water():
    weight = 998.2 * 9.80665
    assert 14 - hydraulics.npsh_available(0.0, 10 * weight, 2339, 998.2) == approx(4.24, abs=0.005)


def test_head_from_a_vacuum_gauge_and_a_pressure_gauge_and_a_season_of_it():
    flow, metre = 10.3, 9.80665 * 0.998204
    suction, discharge = (f"{math.sqrt(4 * flow / math.pi / speed)} m" for speed in (2.98, 4.54))
    unit = {
        "model": None,
        "suction": {"diameter": suction},
        "discharge": {"diameter": discharge, "gauge_height": "0.625 m"},
    }
    readings = {
        "p1.flow": flow,
        "p1.suction_pressure": -5.18 * metre,
        "p1.discharge_pressure": 25.85 * metre,
    }
    head = Bench(readings, {"p1": unit})["p1.head"].value
    assert head == approx(32.25, abs=0.005)
    drawn = hydraulics.hydraulic_power(flow, head, 1000) / (0.88 * 0.95 * 0.99)
    assert drawn * 4200 / 1e9 == approx(16.54, abs=0.01)


def on_one_main(*keys):
    units = {key: {"resistance": None} for key in keys}
    site = make_site(units, {"mains": {"north": {"resistance": "41.8 s2/m5"}}})
    return Combination(site.stations["ps1"], keys)


@pytest.mark.parametrize(
    ("keys", "flow", "head", "efficiency"),
    [(["p1"], 0.5056, 80.68, 87.8), (["p1", "p2"], 0.6993, 90.44, 86.0)],
)
def test_14nds_on_its_system(keys, flow, head, efficiency):
    duty = on_one_main(*keys).at_speeds(70, {})
    assert duty.flow_m3s == approx(flow, abs=5e-5)
    assert duty.units["p1"].head_m == approx(head, abs=0.005)
    assert duty.units["p1"].efficiency_percent == approx(efficiency, abs=0.05)


def test_the_speed_for_450_litres_a_second():
    assert on_one_main("p1").for_flow(70, 0.45, {}).units["p1"].speed_rpm == approx(1400, abs=0.5)


@pytest.mark.parametrize(
    ("diameter", "millimetres", "resistance"),
    [(0.1, 0.2, 194), (0.2, 0.5, 6.45), (0.3, 1, 0.917), (0.4, 0.5, 0.167), (0.5, 0.2, 0.0422)],
)
def test_rough_pipes(diameter, millimetres, resistance):
    # The table follows Nikuradse's law, which Altshul's formula approximates within 3 %.
    found = hydraulics.pipe_resistance(1e6, 1, diameter, millimetres / 1000, 0, 1e-6)
    assert found == approx(resistance, rel=0.03)


def test_pipe_losses_against_the_fluids_library():
    random = np.random.default_rng(1)
    for _ in range(50):
        diameter, speed, length, minor = random.uniform([0.1, 0.3, 10, 0], [2, 4, 5000, 10])
        roughness, flow = random.uniform(0, 2e-3), speed * math.pi * diameter**2 / 4
        friction = fluids.friction.Alshul_1952(speed * diameter / 1e-6, roughness / diameter)
        expected = fluids.head_from_K(fluids.K_from_f(friction, length, diameter) + minor, speed)
        resistance = hydraulics.pipe_resistance(flow, length, diameter, roughness, minor, 1e-6)
        assert resistance * flow**2 == approx(expected, rel=1e-9)
