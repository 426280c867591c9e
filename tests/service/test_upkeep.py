"""Roll-ups, compaction and retention change no answer."""

import sqlite3
from contextlib import closing

import numpy as np
import pytest
from pytest import approx

from analytics.history import history, pieces
from api.energy_report import energy_report
from historian import rollups
from historian.archive import Archive
from historian.outbox import Outbox
from historian.schema import Writer
from historian.store import Store
from nasos import upkeep as module
from nasos.upkeep import upkeep
from plant.quality import Status
from plant.samples import Batch, Source
from plant.times import DAY, iso
from tests.support.bench import NOON, devices_for
from tests.support.energy import numbers_of
from tests.support.records import record
from tests.support.sites import make_site

START = NOON // DAY * DAY - 20 * DAY
ZONES = [{"name": "peak", "from": "17:07", "to": "22:00", "price": 1350}]
SIGNALS = ["p1.power", "p1.flow", "lower_level", "upper_level"]
POWER, DRAWN = "ps1.p1.power", "ps1.p1.input_power"


def site_with(*units, **sections):
    tariffs = {"flat": {"price": 900, "zones": ZONES}}
    return make_site(*units, devices=devices_for(SIGNALS), tariffs=tariffs, **sections)


SITE, BRIEF = site_with(), site_with(history={"keep_samples": "7 d"})


def tidy(folder, site=SITE, now=NOON):
    return list(upkeep(site, folder, now))


def sql(folder, query):
    with closing(sqlite3.connect(folder / "nasos.sqlite")) as database:
        return database.execute(query).fetchall()


def figures(folder, site=SITE, start=START, end=NOON, by="hour"):
    period = (iso(moment, site.timezone) for moment in (start, end))
    report = energy_report(site, Archive(folder), "ps1", *period, by)
    return np.array([numbers_of(totals) for totals in (*report.rows, report.total)])


def energy(folder, **options):
    return figures(folder, by="month", **options)[-1, 2]


def trend(folder, name, points, site=SITE, start=START, end=NOON):
    return history(site, Archive(folder), [name], start, end, points)[name]


def steady(folder, days=10, power=480):
    times = np.arange(START, START + days * DAY, 60)
    record(folder, SITE, {"p1.power": (times, power)})
    return times


@pytest.mark.parametrize(("seed", "step"), [(0, 20_000), (1, 20_000), (2, 20_000), (3, 150)])
def test_a_rough_record_gives_the_same_answers_rolled_up(tmp_path, monkeypatch, seed, step):
    monkeypatch.setattr(module, "ROLL_SCANS", step)
    random = np.random.default_rng(seed)

    def level(mean):
        times = np.arange(START + 777, START + 3 * DAY, 3600)
        return times, random.normal(mean, 0.2, len(times))

    times = START + np.cumsum(random.choice([40, 60, 75, 2000], 2000, p=[0.3, 0.3, 0.38, 0.02]))
    running = times // 9000 % 4 > 0
    fault = np.where(random.random((2, len(times))) < 0.05, np.nan, 1)
    power, flow = random.normal([[480], [0.48]], [[9], [0.01]], (2, len(times))) * running * fault
    record(tmp_path, SITE, {"p1.power": (times, power), "p1.flow": (times + 0.25, flow)})
    record(tmp_path, SITE, {"lower_level": level(101), "upper_level": level(172)}, step=3600)
    period = {"start": START + 1234.5, "end": START + 2.3 * DAY}
    names = [POWER, "ps1.p1.pump_efficiency", "ps1.cost_rate", "ps1.static_lift"]
    before = figures(tmp_path, **period)
    samples = {name: trend(tmp_path, name, None, **period) for name in names}
    tidy(tmp_path)
    assert sql(tmp_path, "SELECT count(*) FROM blocks WHERE NOT tight") == [(0,)]
    np.testing.assert_allclose(figures(tmp_path, **period), before, rtol=1e-9, atol=1e-9)
    for name, every in samples.items():
        np.testing.assert_array_equal(trend(tmp_path, name, None, **period).value, every.value)
        for points in (4, 300):
            thinned = trend(tmp_path, name, points, **period)
            assert 1 < len(thinned) <= points
            np.testing.assert_array_equal(thinned.value, every.at(thinned.time)[0])
            assert np.nanmin(thinned.value) == np.nanmin(every.value)
            assert np.nanmax(thinned.value) == np.nanmax(every.value)


@pytest.mark.parametrize("name", [POWER, DRAWN])
def test_a_long_trend_reads_no_sample_and_keeps_spike_and_gap(tmp_path, name, monkeypatch):
    times = np.delete(np.arange(START, START + 12 * DAY, 60), np.s_[3000:6000])
    record(tmp_path, SITE, {"p1.power": (times, np.where(times == times[777], 900, 480))})
    tidy(tmp_path)
    monkeypatch.delattr(Archive, "read")
    for points in (20, 500):
        thinned = trend(tmp_path, name, points)
        assert thinned.time[thinned.value == 900e3] == [times[777]]
        assert thinned.until[thinned.until < np.append(thinned.time[1:], 0)] == [START + 180_000]


def test_a_day_of_many_scans_is_rolled_up_a_part_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "ROLL_SCANS", 400)
    steady(tmp_path, days=1)
    query = f"SELECT through FROM days WHERE day = {START // DAY}"
    reached = {sql(tmp_path, query)[0][0] - START for _ in upkeep(SITE, tmp_path, NOON)}
    assert reached - {0} == {hours * 3600 for hours in (6, 12, 18, 24)}
    assert energy(tmp_path) == approx(480 * 24)


def test_a_logs_column_is_one_source_however_many_days_it_has(tmp_path):
    """Every reading of the store pays for each source."""
    steady(tmp_path, days=3)
    assert sql(tmp_path, "SELECT count(*) FROM sources") == [(1,)]


def test_an_hourly_log_keeps_its_own_times(tmp_path):
    times = np.arange(START + 60, START + 12 * DAY, 3600)
    record(tmp_path, SITE, {"p1.power": (times, 400 + times % 7)}, step=3600)
    tidy(tmp_path)
    assert trend(tmp_path, POWER, 1000).time.tolist() == times.tolist()


def test_late_samples_count_at_once_and_after_the_next_upkeep(tmp_path):
    steady(tmp_path, days=2)
    tidy(tmp_path)
    logger = Source("logger", (POWER,), 30.0, 90.0)
    with Store(tmp_path) as store:
        store.commit([Batch(logger, START + DAY - 10, 0, np.array([1680e3]))], [])
        for _ in range(2):
            assert energy(tmp_path) == approx(480 * 48 + 1200 * 30 / 3600)
            assert np.nanmax(trend(tmp_path, DRAWN, 4).value) == 1680e3
            store.seal()
            tidy(tmp_path)
    assert tidy(tmp_path) == []


def test_an_import_during_a_roll_up_is_not_overlooked(tmp_path, monkeypatch):
    steady(tmp_path, days=1)
    save = rollups.save

    def import_and_save(writer, day, *rest):
        if day.start == START:
            steady(tmp_path, days=1, power=500)
        save(writer, day, *rest)

    monkeypatch.setattr(rollups, "save", import_and_save)
    tidy(tmp_path)
    assert energy(tmp_path) == approx(500 * 24)


def test_today_is_rolled_up_as_it_passes(tmp_path):
    steady(tmp_path, days=1)
    for hours in (3.1, 3.5, 9.7, 30):
        tidy(tmp_path, now=START + hours * 3600)
        assert energy(tmp_path) == approx(480 * 24)
        (day,) = Archive(tmp_path).days("ps1", START, START + DAY)
        assert min(hours - 1.2, 24) <= (day.through - START) / 3600 <= hours


def test_a_corrected_site_file_and_new_methods_correct_the_roll_ups(tmp_path, monkeypatch):
    steady(tmp_path, days=2)
    tidy(tmp_path)
    corrected = site_with({"p1": {"motor": {"efficiency": "90 %"}}})
    for _ in range(2):
        assert trend(tmp_path, "ps1.p1.shaft_power", 4, corrected).value == approx([432e3] * 2)
        tidy(tmp_path, corrected)
    assert tidy(tmp_path, corrected) == []
    monkeypatch.setattr(module, "_methods", lambda: "newer")
    assert tidy(tmp_path, corrected)


def test_a_new_instrument_leaves_the_past_as_it_was(tmp_path):
    steady(tmp_path, days=1)
    tachometer = Source("plc", ("ps1.p1.speed",), 1.0, 5.0)
    with Store(tmp_path) as store:
        store.install([tachometer], [], START + DAY / 2)
        store.install([], [], START + DAY * 3 / 4)
    ratio = trend(tmp_path, "ps1.p1.speed_ratio", None)
    assert len(ratio) == 1440 * 3 / 4
    assert set(ratio.value) == {1}


def test_expired_samples_leave_exact_totals_extremes_and_means(tmp_path):
    times = np.delete(np.arange(START, START + 12 * DAY, 60), np.s_[1002:1013])
    power = np.random.default_rng(1).uniform(400, 500, len(times))
    record(tmp_path, SITE, {"p1.power": (times, power)})
    record(tmp_path, SITE, {"lower_level": (times[::60], 101)}, step=3600)
    before = figures(tmp_path)
    tidy(tmp_path, BRIEF)
    kept = Archive(tmp_path).read([POWER], 0, NOON)
    assert kept[POWER].time[0] == START + 5 * DAY
    assert trend(tmp_path, "ps1.lower_level", None).time.tolist() == times[::60].tolist()
    np.testing.assert_allclose(figures(tmp_path), before, rtol=1e-9)
    corrected = site_with({"p1": {"motor": {"efficiency": "90 %"}}})
    tidy(tmp_path, corrected)
    is_same = np.isclose(figures(tmp_path, corrected)[:, 0], before[:, 0], rtol=1e-9)
    assert is_same[: 12 * 24].tolist() == [True] * 5 * 24 + [False] * 7 * 24
    assert energy(tmp_path) == approx(power.sum() / 60, rel=1e-12)
    assert energy(tmp_path, end=START + 150) == approx(power[:5].sum() / 120)
    assert trend(tmp_path, POWER, 9, end=START + DAY).value.max() == 1000 * power[:1429].max()
    means = next(pieces(BRIEF, Archive(tmp_path), [POWER], 0, NOON))[POWER]
    assert set(means.status) == {Status.AVERAGED}
    assert means.value @ (means.until - means.time) == approx(60_000 * power[:1429].sum())


def test_a_corrected_tariff_reprices_the_trends_of_expired_days(tmp_path):
    times = np.arange(START, START + 8 * DAY + 1, 240)
    series = {"p1.power": (times, 400 + times % 7), "p1.flow": (times, 0.3)}
    series |= {"lower_level": (times, 101), "upper_level": (times, 171)}
    kept = tmp_path / "kept"
    kept.mkdir()
    for folder in (tmp_path, kept):
        record(folder, SITE, series, 240)
    tidy(tmp_path, BRIEF)
    night = {"from": "22:00", "to": "06:00", "price": -50}
    corrected = make_site(
        devices=devices_for(SIGNALS), tariffs={"flat": {"price": 1000, "zones": night}}
    )
    tidy(tmp_path, corrected)
    assert tidy(tmp_path, corrected) == []
    assert not len(Archive(tmp_path).read([POWER], 0, START + DAY)[POWER])
    for name in ("ps1.cost_rate", "ps1.p1.waste_rate"):
        thinned, true = (trend(f, name, None, corrected, end=START + DAY) for f in (tmp_path, kept))
        totals = [own.value @ (own.until - own.time) for own in (thinned, true)]
        assert totals[0] == approx(totals[1], rel=1e-4)
        peaks = trend(tmp_path, name, 4, corrected, end=START + DAY).value
        assert (peaks.min(), peaks.max()) == approx((true.value.min(), true.value.max()), rel=0.2)


def test_a_file_for_an_expired_day_fills_its_gap_and_spoils_nothing(tmp_path):
    times = np.arange(START, START + 12 * DAY, 60)
    record(tmp_path, SITE, {"p1.power": (np.delete(times, np.s_[60:120]), 480)})
    tidy(tmp_path, BRIEF)
    record(tmp_path, SITE, {"p1.power": (times[57:120], 600)})
    tidy(tmp_path, BRIEF)
    assert energy(tmp_path) == approx(480 * (12 * 24 - 1) + 600)


def test_a_clock_that_leaps_ahead_deletes_nothing(tmp_path):
    times = steady(tmp_path, days=5)
    tidy(tmp_path, site_with(history={"keep_all": "7 d"}), now=NOON + 3000 * DAY)
    assert len(trend(tmp_path, POWER, None)) == len(times)


def test_what_influxdb_is_owed_outlasts_its_time(tmp_path):
    steady(tmp_path, days=12)
    with closing(Writer(tmp_path / "nasos.sqlite")) as writer:
        Outbox(writer).address("somewhere")
    brief = {"history": {"keep_samples": "7 d", "keep_all": "9 d"}}
    tidy(tmp_path, site_with(influxdb={"url": "http://127.0.0.1", "bucket": "b"}, **brief))
    assert Archive(tmp_path).read([POWER], 0, NOON)[POWER].time[0] == START
    tidy(tmp_path, site_with(**brief))
    assert energy(tmp_path) == approx(480 * 24 * 9)


def test_a_station_that_has_left_the_site_file_keeps_its_samples(tmp_path):
    times = steady(tmp_path, days=12)
    tidy(tmp_path, make_site(stations={"other": {}}, history={"keep_samples": "7 d"}))
    assert len(trend(tmp_path, POWER, None)) == len(times)


def test_a_tag_that_is_imported_during_upkeep_is_rolled_up(tmp_path):
    times = steady(tmp_path, days=12)
    work = upkeep(BRIEF, tmp_path, NOON)
    next(work)
    record(tmp_path, SITE, {"lower_level": (times, 101)})
    list(work)
    level = trend(tmp_path, "ps1.lower_level", None)
    assert (level.until - level.time).sum() == 12 * DAY


def pair(**sections):
    devices = devices_for(["p1.power", "p2.power"])
    return make_site({"p1": {}, "p2": {}}, devices=devices, **sections)


def test_a_second_units_log_joins_the_total_of_an_expired_day(tmp_path):
    site, times = pair(history={"keep_samples": "7 d"}), steady(tmp_path, days=9)
    tidy(tmp_path, site)
    record(tmp_path, site, {"p2.power": (times[:1440], 300)})
    tidy(tmp_path, site)
    assert energy(tmp_path, site=site, end=START + DAY) == approx(780 * 24)


def test_a_unit_that_has_left_the_site_file_keeps_its_samples(tmp_path):
    times = np.arange(START, START + 9 * DAY, 120)
    record(tmp_path, pair(), {"p2.power": (times, 300)}, step=120)
    tidy(tmp_path, BRIEF)
    assert energy(tmp_path, site=pair()) == approx(300 * 24 * 9)


def test_a_fixed_value_does_not_overwrite_what_was_measured(tmp_path):
    steady(tmp_path, days=1)
    site = make_site(fixed={POWER: "0 kW"})
    assert energy(tmp_path, site=site) == approx(480 * 24)
    assert set(trend(tmp_path, POWER, 10, site).value) == {480e3}
    assert trend(tmp_path, POWER, 10, site, start=START + 2 * DAY).value.tolist() == [0]


def test_a_patient_sender_withdraws_only_the_last_roll_ups(tmp_path):
    logger = Source("logger", (POWER,), 60.0, 7.0 * DAY)
    with Store(tmp_path) as store:
        store.commit([Batch(logger, NOON - 60, 0, np.ones(1))], [])
        tidy(tmp_path)
        store.commit([Batch(logger, NOON, 0, np.ones(1))], [])
    assert tidy(tmp_path) == []
