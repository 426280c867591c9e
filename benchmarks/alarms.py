"""The built-in alarms against the simulator: python -m benchmarks.alarms [part ...].

The parts are faults, week, bearing and cost. They show that each rule finds the fault that it is
made for, and is quiet without one. The simulator shares its curves with the rules, so they do not
show how the rules fare on a real plant.
"""

import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np
import yaml

from analytics.alarms.book import AlarmBook
from analytics.alarms.communication import Communication
from analytics.alarms.monitor import Monitor, rules_of
from analytics.alarms.past import replay_station
from analytics.live import LiveState
from benchmarks.fleet import fleet_site
from collector.screening import checks_by_source
from historian.archive import Archive
from historian.store import Store
from nasos.demo import SITE_FILE, record_simulated
from plant.alarms import HIDDEN, Alarm, Change, Kind
from plant.samples import Array, Batch, Source
from plant.site import Site
from plant.sitefile import load_site
from plant.times import DAY
from simulator.instruments import Instruments
from simulator.scenarios import Scenario, choose_scenario

START = 1_782_889_200.0  # 2026-07-01 12:00 in Tashkent
STEP, BLOCK = 2.0, 100  # between scans, and how many are simulated at once
PATIENCE = 900  # seconds in which a fault must be found
AFTERMATH = 130  # for which its consequences are watched after that
WEEK_STEP, SEEDS = 10.0, (1, 2, 3)
FLEET = 600
SOUND_DAYS, WARMING = 3, 3.0  # before a bearing begins to fail, and then its kelvins a day

# The scenario, its target, and the kind of alarm that it should raise.
FAULTS: tuple[tuple[str, str, Kind], ...] = (
    ("low-forebay", "ps1", "low_forebay"),
    ("low-forebay", "ps2", "cavitation"),
    ("fouled-rack", "ps1", "rack"),
    ("blocked-outlet", "ps1", "high_outlet"),
    ("flooding-sump", "ps1", "sump"),
    ("throttled-valve", "ps1.p1", "working_range"),
    ("throttled-valve", "ps1.p3", "working_range"),
    ("nearly-shut-valve", "ps3.p1", "surge"),
    ("nearly-shut-valve", "ps3.p2", "surge"),
    ("wear", "ps1.p1", "low_efficiency"),
    ("heavy-wear", "ps1.p1", "low_efficiency"),
    ("shut-valve", "ps1.p1", "shut_valve"),
    ("shut-valve", "ps1.p3", "shut_valve"),
    ("shut-valve", "ps2.p1", "shut_valve"),
    ("lost-prime", "ps1.p1", "dry_running"),
    ("lost-prime", "ps2.p1", "dry_running"),
    ("stuck-check-valve", "ps1.p1", "reverse_rotation"),
    ("burst-main", "ps1.p1", "burst"),
    ("burst-main", "ps3.p1", "burst"),
    ("trip", "ps1.p1", "trip"),
    ("hunting", "ps1.p1", "starts"),
    ("rubbing-impeller", "ps1.p1", "overload"),
    ("unbalance", "ps1.p1", "vibration"),
    ("hot-bearing", "ps1.p1", "bearing"),
    ("hot-oil", "ps1.p1", "oil"),
    ("hot-winding", "ps1.p1", "winding"),
    ("lost-cooling", "ps1.p1", "cooling_water"),
    ("drifting-meter", "ps1.p1", "instruments"),
    ("blocked-gauge", "ps1.p1", "instruments"),
    ("frozen-gauge", "ps1.p1", "instruments"),
    ("failed-contact", "ps1.p1", "instruments"),
    ("dead-link", "ps1_plc", "communication"),
    *(("blackout", station, "communication") for station in ("ps1", "ps2", "ps3")),
    ("blackout-on-battery", "ps1", "blackout"),
    ("blackout-on-battery", "ps2", "blackout"),
    ("blackout-on-battery", "ps3", "blackout"),
)


def _loaded(text: str) -> Site:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "site.yaml")
        path.write_text(text, encoding="utf-8")
        return load_site(path)


def cascade() -> Site:
    """The demo, with the few instruments and limits added that some alarms need."""
    document = yaml.safe_load(SITE_FILE.read_text(encoding="utf-8"))
    document["stations"]["ps1"]["pump_alarms"]["low_forebay"] = {"limit": "319.5 m"}
    added: dict[str, Mapping[str, str | None]] = {
        "ps1_plc": {
            "ps1.flow": "m3/s",
            "ps1.p1.cooling_flowing": None,
            "ps1.p1.cooling_inlet_temperature": "degC",
            "ps1.p1.cooling_outlet_temperature": "degC",
            "ps1.p1.cooling_filter_drop": "kPa",
        },
        "ps2_meters": {"ps2.p1.valve_position": "%"},
        "ps3_plc": {"ps3.supply_healthy": None},
    }
    for device, units in added.items():
        document["devices"][device].setdefault("points", {}).update(
            (tag, {"address": 100 + 2 * place, "type": "float32", "unit": unit})
            for place, (tag, unit) in enumerate(units.items())
        )
    return _loaded(yaml.safe_dump(document, sort_keys=False))


class Watched:
    """The service's own path from a scan to an alarm, on a simulated clock."""

    def __init__(self, site: Site, scenario: Scenario, start: float) -> None:
        self._scenario, self._instruments = scenario, Instruments(site, scenario)
        sources = [
            Source(device.name, tuple(point.tag for point in device.points), STEP, 5)
            for device in site.devices.values()
        ]
        self._rows = {own: [self._instruments.rows[tag] for tag in own.tags] for own in sources}
        self._screens = checks_by_source(site, sources)
        self.live, self.book = LiveState(site, sources, start), AlarmBook()
        self.monitor = Monitor(site, self.book, [*rules_of(site), Communication(self.live, {})])

    def scans(self, times: Array) -> Iterator[float]:
        """Yields each time once its alarms are checked."""
        blocks = (times[first : first + BLOCK] for first in range(0, len(times), BLOCK))
        columns = (column for block in blocks for column in self._instruments.read(block).T)
        for now, readings in zip(times.tolist(), columns, strict=True):
            for source, rows in self._rows.items():
                if not self._scenario.silences(source.device, now):
                    batch = Batch(source, now, now, readings[rows])
                    for screen in self._screens[source]:
                        screen(batch)
                    self.live.apply(batch)
            self.live.refresh(now, now)
            self.monitor.check(self.live.frame(), np.array([now]))
            yield now

    def shown(self) -> list[Alarm]:
        return [alarm for alarm in self.book.standing() if alarm.state not in HIDDEN]


def _listed(alarms: list[Alarm]) -> str:
    counts = Counter(f"{alarm.kind} {alarm.stations[0]}" for alarm in alarms)
    return ", ".join(name + (f" x{n}" if n > 1 else "") for name, n in counts.items()) or "-"


def faults() -> None:
    site = cascade()
    print("scenario, target | its alarm | seconds | most shown at once | also shown | grouped")
    for name, target, kind in FAULTS:
        scenario = choose_scenario(site, name, target, START + 4)
        watched, found, most = Watched(site, scenario, START), None, 0
        for now in watched.scans(START + np.arange(0.0, PATIENCE + AFTERMATH, STEP)):
            own = [alarm for alarm in watched.book.standing() if alarm.kind == kind]
            found = found or (own[0].raised_at if own else None)
            most = max(most, len(watched.shown()))
            if found and now >= found + AFTERMATH:
                break
        shown = watched.shown()
        others = [alarm for alarm in shown if alarm not in own[:1]]
        grouped = [alarm for alarm in watched.book.standing() if alarm not in shown]
        took = f"{found - scenario.onset:.0f}" if found else "MISSED"
        cells = f"{name}, {target}", kind, took, most, _listed(others), _listed(grouped)
        print(*cells, sep=" | ", flush=True)


def _replayed(site: Site, instruments: Instruments, days: int) -> list[Change]:
    times = START + np.arange(0, days * DAY, WEEK_STEP)
    with tempfile.TemporaryDirectory() as folder, Store(Path(folder)) as store:
        record_simulated(site, instruments, store.folder, times, WEEK_STEP)
        return [
            change
            for station in site.stations.values()
            for changes in replay_station(site, station, Archive(store.folder), times[0], times[-1])
            for change in changes
        ]


def week() -> None:
    site = cascade()
    for seed in SEEDS:
        changes = _replayed(site, Instruments(site, Scenario(), seed), 7)
        raised = [change.alarm for change in changes if change.event == "raised"]
        print(
            f"a normal week, read every {WEEK_STEP:g} s, seed {seed}: "
            f"{len(raised)} alarms {_listed(raised)}",
            flush=True,
        )


class FailingBearings(Instruments):
    """That of each station's first unit. Only ps1 has a thermometer for its air."""

    def read(self, times: Array) -> Array:
        readings = super().read(times)
        rows = [row for tag, row in self.rows.items() if tag.endswith(".p1.bearing_temperature")]
        readings[rows] += WARMING * ((times - START) / DAY - SOUND_DAYS).clip(0)
        return readings


def bearing() -> None:
    site, seen = cascade(), set()
    print(f"bearings that warm by {WARMING:g} K a day: days until the first alarm of each kind")
    for change in _replayed(site, FailingBearings(site, Scenario()), SOUND_DAYS + 9):
        alarm, days = change.alarm, (change.time - START) / DAY - SOUND_DAYS
        if change.event == "raised" and (alarm.tag, alarm.kind) not in seen:
            seen.add((alarm.tag, alarm.kind))
            print(alarm.tag, alarm.kind, f"{days:.1f}", alarm.message, sep=" | ")


def cost() -> None:
    site = _loaded(fleet_site(FLEET, 20_000))
    watched = Watched(site, Scenario(), START)
    *_, now = watched.scans(START + np.arange(3.0))
    began = time.process_time()
    Monitor(site, AlarmBook(), rules_of(site))
    built = time.process_time()
    for _ in range(200):
        watched.monitor.check(watched.live.frame(), np.array([now]))
    each = (time.process_time() - built) / 200
    print(f"{FLEET} units: {1000 * each:.1f} ms of CPU a check, {built - began:.2f} s to set up")
    frame, spent = watched.live.frame(), []
    for later in np.arange(now, now + 1800):
        began = time.process_time()
        watched.monitor.check(replace(frame, times=np.array([later])), np.array([later]))
        spent.append(time.process_time() - began)
    print(
        f"over half an hour, with the early warning's steps: {1000 * np.mean(spent):.1f} ms a "
        f"check, and {1000 * max(spent):.0f} ms at the most"
    )


if __name__ == "__main__":
    parts = {"faults": faults, "week": week, "bearing": bearing, "cost": cost}
    for part in sys.argv[1:] or parts:
        parts[part]()
