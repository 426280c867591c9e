import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from analytics import history as module
from analytics.history import history, thin
from plant.errors import NasosError
from plant.samples import Series
from plant.signals import UNIT_DERIVED
from tests.support.bench import NOON, WORKED_EXAMPLE, Bench, devices_for
from tests.support.records import record
from tests.support.sites import make_site


def test_derived_history_equals_what_was_shown_live(tmp_path):
    bench = Bench(WORKED_EXAMPLE)
    archive = record(tmp_path, bench.site, {s: ([NOON], v) for s, v in WORKED_EXAMPLE.items()})
    names = [f"ps1.p1.{signal}" for signal in UNIT_DERIVED] + ["ps1.cost_rate"]
    for name, series in history(bench.site, archive, names, 0, NOON + 999, None).items():
        live = bench.live.reading(name)
        assert (series.time[0], series.value[0], series.status[0]) == (
            NOON,
            approx(live.value),
            live.status,
        )
        assert len(series) == 1


def test_a_corrected_site_file_corrects_the_past(tmp_path):
    site = make_site({"p1": {"motor": {"efficiency": "90 %"}}}, devices=devices_for(["p1.power"]))
    archive = record(tmp_path, Bench({"p1.power": 0}).site, {"p1.power": ([NOON], 480)})
    (series,) = history(site, archive, ["ps1.p1.shaft_power"], NOON, NOON + 9, None).values()
    assert series.value == approx([432e3])


@pytest.mark.parametrize("name", ["ps1.p1.power", "ps1.p1.input_power"])
def test_days_of_samples_keep_their_spike_and_their_gap(tmp_path, name, monkeypatch):
    site = make_site(devices=devices_for(["p1.power"]))
    times = NOON + 60 * np.delete(np.arange(5000), np.s_[2000:3000])
    archive = record(tmp_path, site, {"p1.power": (times, np.where(times == times[777], 900, 480))})
    assert history(site, archive, [name], 0, 2 * NOON, None)[name].time.tolist() == times.tolist()
    thinned = history(site, archive, [name], 0, 2 * NOON, 50)[name]
    assert len(thinned) <= 50
    assert thinned.time[thinned.value == 900e3] == [times[777]]
    assert thinned.until[thinned.until < np.append(thinned.time[1:], 0)] == [NOON + 60 * 2000]
    monkeypatch.setattr(module, "MAX_SAMPLES", 3000)
    with pytest.raises(NasosError, match='give "points"'):
        history(site, archive, [name], 0, 2 * NOON, None)


@given(st.lists(st.floats(-9, 9) | st.just(np.nan), min_size=1, max_size=80), st.integers(2, 20))
def test_thinning_keeps_real_samples_and_both_extremes(values, points):
    time, value = np.arange(float(len(values))), np.array(values)
    thinned = thin(
        Series(time, time + 1, value, np.zeros(len(time), np.uint8)), 0, len(time), points
    )
    assert len(thinned) <= points
    np.testing.assert_array_equal(thinned.value, value[thinned.time.astype(int)])
    for extreme in (np.fmin.reduce, np.fmax.reduce):
        np.testing.assert_equal(extreme(thinned.value), extreme(value))
