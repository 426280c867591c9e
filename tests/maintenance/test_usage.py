from dataclasses import astuple

import numpy as np
import pytest
from pytest import approx

from analytics.usage import usage
from historian.archive import Archive
from nasos.upkeep import upkeep
from plant.times import DAY
from tests.support.bench import NOON, devices_for
from tests.support.records import record
from tests.support.sites import make_site

HOUR, START = 3600, NOON // DAY * DAY - 20 * DAY
DEVICES = devices_for(["p1.running", "p1.flow", "p1.suction_pressure", "sediment"])
SITE = make_site(devices=DEVICES)


def used(folder, *edges, site=SITE):
    return usage(site, site.stations["ps1"], Archive(folder), START + np.array(edges, float))


def hourly(folder, site=SITE, **series):
    logs = {
        k.replace("p1_", "p1."): (START + HOUR * np.arange(len(v)), v) for k, v in series.items()
    }
    record(folder, site, logs, step=HOUR)


@pytest.mark.parametrize("is_rolled", [False, True])
def test_an_hourly_log(tmp_path, is_rolled):
    # The best flow is about 440 l/s. At 480 l/s the margin is 1.6 m with -25 kPa at the inlet.
    hourly(
        tmp_path,
        p1_running=[0, 1, 1, 1, 0, 1, np.nan, 1],
        p1_flow=[0, 0.44, 0.30, 0.54, 0, 0.44, 0.44, np.nan],
        p1_suction_pressure=[0, -25, -25, -60, 0, np.nan, -25, -25],
        sediment=[9, 2, 3, 4, 9, np.nan, 1, 5],
    )
    if is_rolled:
        list(upkeep(SITE, tmp_path, NOON))
    found = used(tmp_path, 0, 4 * HOUR, DAY, 2 * DAY)
    assert found.starts.tolist() == [[1, 1, 0]]
    hours = {name: (sums[0] / HOUR).tolist() for name, sums in vars(found).items()}
    assert (hours["running"], hours["known"]) == ([3, 3, 0], [4, 4, 0])
    assert (hours["cavitating"], hours["cavitation_known"]) == ([1, 0, 0], [3, 1, 0])
    assert (hours["outside_zone"], hours["zone_known"]) == ([2, 0, 0], [3, 2, 0])
    assert (hours["silt"], hours["silt_known"]) == ([9, 6, 0], [3, 2, 0])


def test_silt_is_unknown_unless_it_is_measured_or_fixed(tmp_path):
    hourly(tmp_path, p1_running=[1, 1, 0])
    assert used(tmp_path, 0, DAY).silt_known == 0
    silty = make_site(fixed={"ps1.sediment": "2.5 kg/m3"})
    assert used(tmp_path, 0, DAY, site=silty).silt == approx(5 * HOUR)


@pytest.mark.parametrize(("before", "starts"), [(0, 1), (1, 0)])
def test_a_gap_of_months_is_a_start_only_after_a_stop(tmp_path, before, starts):
    times = START + np.array([-90 * DAY, 0, HOUR])
    record(tmp_path, SITE, {"p1.running": (times, [before, 1, 1])}, step=HOUR)
    assert used(tmp_path, 0, DAY).starts == starts
    assert used(tmp_path, -100 * DAY, DAY).starts == starts


def test_a_restless_unit_counts_the_same_from_samples_roll_ups_and_thinned_days(tmp_path):
    random = np.random.default_rng(0)
    site = make_site(devices=DEVICES, history={"keep_samples": "7 d"})
    gaps = random.choice([20, 30, 900], 4000, p=[0.5, 0.49, 0.01])
    times = START + np.append(np.cumsum(gaps), DAY * np.arange(5, 14))
    states = np.cumsum(random.random(len(times)) < 0.15) % 2.0
    states[random.random(len(times)) < 0.05] = np.nan
    series = {"p1.running": (times, states), "sediment": (times, random.uniform(1, 5, len(times)))}
    record(tmp_path, site, series, step=30)
    edges = np.sort(random.choice(np.arange(0, 2 * DAY, 300), 12, replace=False))
    known = ~np.isnan(states)
    started = times[known][1:][np.diff(states[known]) == 1]
    before = used(tmp_path, *edges, site=site)
    assert before.starts[0].tolist() == np.histogram(started, START + edges - 1e-3)[0].tolist()
    list(upkeep(site, tmp_path, NOON))
    assert not len(Archive(tmp_path).read(["ps1.p1.running"], START, START + DAY)["ps1.p1.running"])
    np.testing.assert_allclose(astuple(used(tmp_path, *edges, site=site)), astuple(before), 1e-9)
    # Edges within buckets move a little between neighbours, and lose nothing.
    odd = edges + np.r_[0, random.uniform(0, 299, 10), 0]
    whole = used(tmp_path, *odd, site=site)
    np.testing.assert_allclose(np.sum(astuple(whole), -1), np.sum(astuple(before), -1), 1e-9)
    halves = [used(tmp_path, *pair, site=site).starts for pair in (odd[[0, 5]], odd[[5, 11]])]
    assert sum(halves) == before.starts.sum()
