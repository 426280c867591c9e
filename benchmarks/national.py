"""From one station to a country's 4,800 units: the start, CPU, memory, and polls on time.

The service starts on a store with an hour that is yet to be rolled up, which is its busiest time.
Five minutes span a seal and a step of the early warning. Smaller sizes run too briefly for them.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import takewhile
from pathlib import Path

import numpy as np

from benchmarks.devices import Devices, Polls, serving
from benchmarks.fleet import UNITS_PER_STATION, equipped_site
from benchmarks.past import store_normals, store_scans
from benchmarks.running import Service, cpu_of, service, write_site
from historian.archive import Archive
from historian.schema import FILE_NAME, snapshot
from historian.sealing import BLOCK_SCANS
from plant.sitefile import load_site
from plant.times import DAY

NATIONAL = 4800
ON_TIME, MOST_MEMORY, LONGEST_START, STATION_MEMORY = 0.999, 1024, 30, 150
WARM_UP = 5


def _check(running: Service) -> None:
    command = [sys.executable, "-m", "nasos", "check", str(running.site_file)]
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)


def _reload(running: Service) -> None:
    """Renames the site, and waits until the service says so."""
    text = running.site_file.read_text(encoding="utf-8")
    running.site_file.write_text(text.replace("name: Fleet", "name: Renamed"), encoding="utf-8")
    while running.http.get("/ui/site").json()["name"] != "Renamed":
        time.sleep(2)


def _asking(path: str) -> Callable[[Service], object]:
    return lambda running: running.http.get(path).raise_for_status()


DISTURBANCES: dict[str, Callable[[Service], object]] = {
    "/metrics": _asking("/metrics"),
    "the alarms": _asking("/api/v1/alarms"),
    "a station's trend": _asking("/api/v1/tags/s0.p1.head/history?points=600"),
    "its energy report as PDF": _asking("/api/v1/reports/energy?station=s0&format=pdf"),
    "its condition report": _asking("/api/v1/reports/condition?station=s0"),
    "its plan": _asking("/api/v1/advice/day?station=s0&volume=10000&lift=70"),
    "the overview's first load": Service.open_the_overview,
    "nasos check": _check,
    "a reload": _reload,
}


def _timeliness(polls: Polls, period: float) -> str:
    return f"{polls.on_time(period):.3%} on time, longest gap {polls.longest_gap:.2f} s"


def _disturb(running: Service, devices: Devices, period: float) -> None:
    for name, disturbance in DISTURBANCES.items():
        began = time.monotonic()
        disturbance(running)
        took = time.monotonic() - began
        time.sleep(2 * period)
        print(
            f"  {name} takes {took:.1f} s: {_timeliness(devices.polls(), period)}, "
            f"{running.peak_memory():.0f} MiB at most",
            flush=True,
        )


def _store_the_past(site_file: Path, period: float, hours: float) -> None:
    site, data, now = load_site(site_file), site_file.with_name("data"), int(time.time())
    store_scans(site, data, np.arange(now - 3600 * hours, now, period), BLOCK_SCANS)
    store_normals(site, data)


def _rolled_up(site_file: Path, stations: int) -> int:
    archive, now = Archive(site_file.with_name("data")), time.time()
    days = (archive.days(f"s{number}", now - DAY, now) for number in range(stations))
    return sum(any(day.basis for day in own) for own in days)


def _longest_wait_for_the_disk(site_file: Path, seconds: float) -> float:
    """From a scan's reply to its commit, as a reader sees it who looks five times a second."""
    path, end = site_file.with_name("data") / FILE_NAME, time.monotonic() + seconds
    longest, seen = 0.0, time.time()
    query = "SELECT time FROM recent ORDER BY rowid DESC"
    while time.monotonic() < end:
        time.sleep(0.2)
        with snapshot(path) as database:
            now, times = time.time(), (moment for (moment,) in database.execute(query))
            if new := list(takewhile(seen.__lt__, times)):
                longest, seen = max(longest, now - min(new)), max(new)
    return longest


def holds(units: int, seconds: float, disturbed: bool, options: argparse.Namespace) -> bool:
    period, first_port = options.period, options.first_port
    with (
        tempfile.TemporaryDirectory() as name,
        serving(units, first_port, options.scatter) as devices,
    ):
        site = equipped_site(units, first_port, period)
        if options.alarms:
            site["alarms"].append({"tag": "*.*.bearing_temperature_upper", "above": "0 degC"})
        site_file = write_site(site, Path(name))
        if options.hours:
            _store_the_past(site_file, period, options.hours)
        began = time.monotonic()
        with service(site_file, first_port + units + 1) as running:
            while devices.polls().silence.max() > time.monotonic() - began:
                time.sleep(0.2)
            start = time.monotonic() - began
            running.open_the_overview()
            time.sleep(WARM_UP)
            devices.polls()
            cpu = cpu_of(running.process)
            wait = _longest_wait_for_the_disk(site_file, seconds)
            polls, cpu = devices.polls(), cpu_of(running.process) - cpu
            memory, stations = running.peak_memory(), units // UNITS_PER_STATION
            print(
                f"{units} units every {period:g} s: all polled {start:.1f} s after the start; "
                f"{cpu / polls.samples * 1e6:.1f} µs a sample, {cpu / polls.seconds:.0%} of a "
                f"core, {memory:.0f} MiB at most; {_timeliness(polls, period)}; "
                f"on the disk within {wait:.1f} s; "
                f"{_rolled_up(site_file, stations)} of {stations} stations rolled up; "
                f"{len(running.http.get('/api/v1/alarms').json())} alarms stand",
                flush=True,
            )
            if disturbed:
                _disturb(running, devices, period)
    most = STATION_MEMORY if units == UNITS_PER_STATION else MOST_MEMORY
    return polls.on_time(period) >= ON_TIME and memory < most and start < LONGEST_START


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, nargs="+", default=[3, 60, 600, NATIONAL])
    parser.add_argument("--period", type=float, default=2.0, help="of the polls, in seconds")
    parser.add_argument(
        "--seconds", type=int, default=300, help="of the largest; the others get a 15th"
    )
    parser.add_argument("--hours", type=float, default=1, help="that wait to be rolled up")
    parser.add_argument("--calm", action="store_true", help="do not disturb the largest")
    parser.add_argument("--alarms", action="store_true", help="one stands on every unit")
    parser.add_argument("--scatter", type=float, default=0, help=serving.__doc__)
    parser.add_argument("--first-port", type=int, default=21000)
    options = parser.parse_args()
    results = []
    for units in options.units:
        is_largest = units == max(options.units)
        seconds = options.seconds if is_largest else options.seconds / 15
        disturbed = is_largest and not options.calm
        results.append(holds(units, seconds, disturbed, options))
    print("Undisturbed, every target holds." if all(results) else "A target is missed.")
    sys.exit(not all(results))


if __name__ == "__main__":
    main()
