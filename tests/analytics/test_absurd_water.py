"""A broken thermometer or silt gauge counts for nothing, wherever the water matters."""

import numpy as np
import pytest
from pytest import approx

from analytics.chart import unit_chart
from analytics.transients.before import Before
from analytics.usage import usage
from api.advice_inputs import Inputs
from api.advice_now import advice_now
from plant.surge import KeptTrip
from tests.support.bench import NOON, WORKED_EXAMPLE, Bench
from tests.support.records import record

SOUND = WORKED_EXAMPLE | {"lower_level": 104.5, "upper_level": 174.5}
TIMES = NOON + np.arange(-60.0, 1)


@pytest.fixture(params=[(850, 3276), (-200, -3276)])
def broken(request):
    return SOUND | dict(zip(("water_temperature", "sediment"), request.param, strict=True))


def recorded(folder, readings):
    site = Bench(readings).site
    series = {signal: (TIMES, value) for signal, value in readings.items()}
    return site, site.station("ps1"), record(folder, site, series, step=1)


def test_in_advice(broken):
    found, usual = (
        advice_now(Inputs(bench.site, live=bench.live, now=NOON), None, 0.45, None, None)
        for bench in (Bench(broken), Bench(SOUND))
    )
    assert found.options == usual.options != []


def test_in_the_chart(broken):
    found, usual = (
        unit_chart(bench.live, bench.site.station("ps1"), bench.site.units[0]).shaft_power
        for bench in (Bench(broken), Bench(SOUND))
    )
    assert found == approx(usual)


def test_in_the_surge_of_a_trip(broken, tmp_path):
    site, station, archive = recorded(tmp_path, broken)
    trip = KeptTrip(1, "ps1", "p1", NOON, "trip", NOON - 60, NOON + 1, NOON)
    samples = archive.read([f"ps1.{signal}" for signal in broken], trip.start, trip.end)
    setting, _ = Before(site, station, archive, trip, samples).setting()
    assert (setting.temperature, setting.sediment) == (20, 0)


def test_in_the_silt_that_wears_a_pump(broken, tmp_path):
    used = usage(*recorded(tmp_path, broken), TIMES[[0, -1]])
    assert (used.running, used.silt_known) == (60, 0)
