"""CPU per sample of the whole service, beside a bare read loop and collectd on the same devices.

A machine's speed drifts, so the bare loop polls during the service's run, half a second after it.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import collectd, upkeep_cpu
from benchmarks.devices import Devices, serving
from benchmarks.fleet import SIGNALS, UNITS_PER_STATION, equipped_site
from benchmarks.running import Service, cpu_of, service, write_site
from benchmarks.servers import free_port, mosquitto, victoria_metrics
from historian.archive import Archive

TIMES_BARE, SHARE_OF_COLLECTD = 2.0, 0.25
WARM_UP = 10
ADDITIONS = "influxdb", "centre", "plc-mqtt"


def bare_loop(units: int, first_port: int, seconds: int, phase: float = 0) -> float:
    loop = ["-m", "benchmarks.bare_loop", units, first_port, seconds, round(1000 * phase)]
    return float(subprocess.check_output([sys.executable, *map(str, loop)]))


def measured(
    running: Service, devices: Devices, first_port: int, seconds: int
) -> tuple[float, float, float]:
    """CPU per sample stored, the share of those due that was stored, and the bare loop's CPU."""
    running.open_the_overview()
    time.sleep(WARM_UP)
    silence, began = devices.polls().silence, time.monotonic()
    stored, cpu = running.metric("samples_total"), cpu_of(running.process)
    bare = bare_loop(len(silence), first_port, seconds, (began - silence[0] + 0.5) % 1)
    cpu, stored = cpu_of(running.process) - cpu, running.metric("samples_total") - stored
    due = (time.monotonic() - began) * len(silence) * len(SIGNALS)
    return cpu / stored, stored / due, bare


def _add(names: Collection[str], site: dict[str, Any], folder: Path, stack: ExitStack) -> None:
    """Starts the other servers, and names them in the site."""
    broker = {"host": "127.0.0.1", "port": stack.enter_context(mosquitto(folder)).port}
    if "plc-mqtt" in names:
        site["plc"]["mqtt"] = broker
    if "centre" in names:
        site["fleet"] = broker | {"at_centre": ["history"]}
        of_centre = write_site({**site, "plc": None}, folder / "centre")
        stack.enter_context(service(of_centre, free_port(), "--centre"))
    if "influxdb" in names:
        port = stack.enter_context(victoria_metrics(folder)).port
        site["influxdb"] = {"url": f"http://127.0.0.1:{port}", "bucket": "pumps"}


def _share_apart(site_file: Path, stations: int) -> float:
    """Of the scans, those with another time than that of the station's unit before."""
    archive, now, apart = Archive(site_file.with_name("data")), time.time(), []
    for station in range(0, stations, 10):
        tags = [f"s{station}.p{unit + 1}.running" for unit in range(UNITS_PER_STATION)]
        times = [series.time for series in archive.read(tags, now - 60, now).values()]
        apart.append((len(np.unique(np.concatenate(times))) / len(times[0]) - 1) / (len(tags) - 1))
    return float(np.mean(apart))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=200)
    parser.add_argument(
        "--seconds", type=int, default=100, help="of Nasos; 100 span one seal, 440 two feeds"
    )
    parser.add_argument("--others", type=int, default=20, help="seconds of each yardstick alone")
    parser.add_argument("--add", choices=ADDITIONS, nargs="+", default=(), help="these as well")
    parser.add_argument("--scatter", type=float, default=0, help=serving.__doc__)
    parser.add_argument("--first-port", type=int, default=21000)
    options = parser.parse_args()
    units, first = UNITS_PER_STATION * options.stations, options.first_port
    site, web_port = equipped_site(units, first, 1), first + units + 1
    print(f"{units} units of {len(SIGNALS)} signals at 1 Hz. CPU in µs a sample:", flush=True)
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        devices = stack.enter_context(serving(units, first, options.scatter))
        others = stack.enter_context(ExitStack())
        if options.add:
            _add(options.add, site, folder, others)
        site_file = write_site(site, folder)
        with service(site_file, web_port) as running:
            live, stored, bare = measured(running, devices, first, options.seconds)
            print(f"{live * 1e6:6.2f} the service, in {running.peak_memory():.0f} MiB at most")
            print(f"       {stored:.0%} of the samples due were stored", flush=True)
            if "influxdb" in options.add:
                print(f"       the feed is {running.metric('influxdb_backlog_seconds'):.0f} s late")
            apart = _share_apart(site_file, options.stations)
        others.close()
        print(f"{bare * 1e6:6.2f} a bare pymodbus loop meanwhile", flush=True)
        print(f"{bare_loop(units, first, options.others) * 1e6:6.2f} that loop afterwards, alone")
        if options.scatter:  # collectd waits for each value in turn, and would get few of them
            return
        peer = collectd.cpu_per_sample(devices, units, first, options.others, folder)
        print(f"{peer * 1e6:6.2f} collectd")
        later = upkeep_cpu.cpu_per_sample(upkeep_cpu.HOURS, apart, folder / "upkeep")
    for work, cpu in later.items():
        print(f"{cpu * 1e6:6.2f} {work}")
    whole = live + sum(later.values())
    print(f"{whole * 1e6:6.2f} Nasos in all. {apart:.0%} of the scans had a time of their own")
    print(f"{whole / bare:6.2f} times the bare loop (target: at most {TIMES_BARE:g})")
    print(f"{whole / peer:6.2f} of collectd (target: at most {SHARE_OF_COLLECTD:g})")
    sys.exit(whole > TIMES_BARE * bare or whole > SHARE_OF_COLLECTD * peer)


if __name__ == "__main__":
    main()
