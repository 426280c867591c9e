"""The alarm performance report, and the replay of rules."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from analytics.alarms.book import AlarmBook
from analytics.alarms.past import replay_station
from historian.store import Store
from nasos.cli import app
from plant.alarms import Act
from tests.analytics.test_alarms import BEARING, RULE, bearing
from tests.support.bench import NOON, WORKED_EXAMPLE, Bench
from tests.support.records import record
from tests.support.sites import site_document, write_site

DAY = ["--from", "2026-07-01", "--to", "2026-07-01"]


def run(folder, *arguments, **sections):
    site = write_site(folder, site_document(**sections))
    result = CliRunner().invoke(app, [*arguments, str(site), "--data", str(folder), *DAY])
    assert result.exit_code == 0, result.exception
    return result.stdout


def test_the_report_of_a_bad_day(tmp_path):
    book, hot, changes = AlarmBook(), bearing(80).run(3).book.numbered(1), []

    def call(name, time, parent=None, **more):
        changes.append(book.report(replace(hot, key=name, tag=name, **more), NOON + time, parent))

    def answer(name, time):
        changes.append(book.acknowledge(book.find(name), Act(NOON + time)))

    def clear(name, time):
        changes.append(book.clear(name, NOON + time))

    call("closed", -300_000), answer("closed", -299_000), clear("closed", -298_000)
    call("old", -200_000), answer("old", -199_000)
    for time in (0, 20, 40):
        call("chatter", time, priority="low"), clear("chatter", time + 5)
    answer("chatter", 100)
    for number in range(10):  # ten in ten minutes are not yet a flood
        call(f"busy{number}", 5000 + 60 * number)
    for number in range(12):
        call(f"flood{number}", 9000 + 50 * number, stations=("other",))
    call("consequence", 9600, book.find("flood0"))
    answer("busy0", 5010), answer("busy1", 5360)
    with Store(tmp_path) as store:
        store.commit([], changes)
    report = json.loads(run(tmp_path, "report", "alarms", "--format", "json"))
    assert (report["calls"], report["calls_per_hour"], report["hidden"]) == (25, approx(25 / 24), 1)
    assert report["by_priority"] == {"critical": 0, "high": 22, "medium": 0, "low": 3}
    assert report["floods"] == [
        {"from": "2026-07-01T14:30:00+05:00", "to": "2026-07-01T14:39:10+05:00", "calls": 12}
    ]
    chatter = {"tag": "chatter", "kind": "limit", "calls": 3}
    assert (report["chattering"], report["most_frequent"][0]) == ([chatter], chatter)
    assert (len(report["most_frequent"]), report["most_in_ten_minutes"]) == (10, 12)
    assert [(s["tag"], s["state"]) for s in report["standing"]] == [("old", "acknowledged")]
    answers = {"acknowledged": 3, "waiting": 20, "median_s": 100, "longest_s": 300}
    assert report["time_to_acknowledge"] == answers
    table = run(tmp_path, "report", "alarms", "--station", "ps1")
    assert "Calls: 13\n" in table
    assert "Floods: none." in table
    assert "дольше суток\n" in run(tmp_path, "report", "alarms", "--lang", "ru")
    floods = run(tmp_path, "report", "alarms", "--format", "csv", "--table", "floods")
    assert floods == "from,to,calls\n{from},{to},{calls}\n".format_map(report["floods"][0])


def test_a_changed_rule_is_counted_beside_what_did_fire(tmp_path):
    live = bearing(80).run(3)
    temperatures = [60, 76, 60, 79, 78, 60, 90, 60]
    record(tmp_path, live.site, {BEARING: (NOON + 3600 * np.arange(8), temperatures)}, step=3600)
    with Store(tmp_path) as store:
        store.commit([], live.changes)
    for limit, times, hours in [("75 degC", 3, 4), ("78.5 degC", 2, 3)]:
        rules = [RULE | {"above": limit}]
        result = run(tmp_path, "replay", "--tag", "*.*.bearing*", "--format", "json", alarms=rules)
        (alarm,) = json.loads(result)["alarms"]
        assert (alarm["would_fire"], alarm["did_fire"]) == (times, 1)
        assert alarm["hours_active"] == approx(hours, abs=0.01)
    assert "Would have fired: 2. Did fire: 1." in run(tmp_path, "replay", alarms=rules)


@pytest.mark.parametrize("seed", range(3))
def test_a_replay_finds_what_was_raised_live(tmp_path, seed):
    random = np.random.default_rng(seed)
    choices = {
        BEARING: [60, 74, 80, np.nan],
        "p1.running": [0, 1, 1, 1, 1, 1],
        "p1.suction_pressure": [-20, -35, -45],
    }
    readings = {signal: np.repeat(random.choice(own, 30), 8) for signal, own in choices.items()}
    readings = {signal: np.full(240, value) for signal, value in WORKED_EXAMPLE.items()} | readings
    rules = [
        RULE | {"off_delay": "9 s"},
        {"tag": RULE["tag"], "falls": "10 K", "within": "20 s"},
        {"tag": "ps1.p1.head", "above": "82 m"},
    ]
    bench = Bench({signal: own[0] for signal, own in readings.items()}, alarms=rules)
    for second in range(1, 240):
        bench.run(1, {signal: own[second] for signal, own in readings.items()})
    series = {signal: (NOON + np.arange(240), own) for signal, own in readings.items()}
    stored, station = record(tmp_path, bench.site, series, 1), bench.site.stations["ps1"]
    replayed = [c for own in replay_station(bench.site, station, stored, 0, 2 * NOON) for c in own]
    assert len(bench.changes) > 10
    assert [(c.time, c.event, c.alarm.message) for c in replayed] == [
        (c.time, c.event, c.alarm.message) for c in bench.changes
    ]
