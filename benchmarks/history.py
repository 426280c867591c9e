"""Disk use, upkeep, and the time that trends and reports take, on a year of simulated history.

The demo's devices are simulated for a day at 1 Hz, and recorded as the service records them.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from analytics.accounts.periods import row_edges
from analytics.energy import energy_account
from analytics.history import history
from collector.collect import Collector
from collector.faults import Faults
from historian.archive import Archive
from historian.schema import FILE_NAME, Writer
from historian.sealing import SEAL_PERIOD
from historian.store import Store
from nasos.demo import SITE_FILE, record_simulated
from nasos.upkeep import upkeep
from plant.samples import Batch
from plant.site import Site
from plant.sitefile import load_site
from plant.times import DAY
from simulator.instruments import Instruments
from simulator.scenarios import Scenario

END = 20_600.0 * DAY
POINTS = 600


def record_a_day(site: Site, folder: Path) -> int:
    """Each value has the resolution of its register, and each time a few ms of jitter."""
    instruments, random = Instruments(site, Scenario()), np.random.default_rng(1)
    points = {point.tag: point for device in site.devices.values() for point in device.points}
    sources, count = Collector(site, "benchmark", Faults()).sources, 0
    with Store(folder) as store:
        store.install(sources, [site.tags[name] for name in points], END - DAY)
        for first in np.arange(END - DAY, END, SEAL_PERIOD):
            times = np.arange(first, first + SEAL_PERIOD)
            readings = instruments.read(times)
            for name, point in points.items():
                raw = (readings[instruments.rows[name]] - point.bias) / point.gain
                kind = getattr(point, "type", "float64")
                raw = raw.astype(kind) if kind.startswith("float") else np.rint(raw)
                readings[instruments.rows[name]] = raw.astype(float) * point.gain + point.bias
            batches = [
                Batch(source, round(times[n] + random.uniform(0.001, 0.009), 3), 0, values)
                for source in sources
                for own in [readings[[instruments.rows[tag] for tag in source.tags]].T]
                for n, values in enumerate(own)
                if n % source.step == 0
            ]
            count += sum(batch.sample_count for batch in batches)
            store.commit(batches, [])
            store.seal()
    return count


def tidy(site: Site, folder: Path) -> float:
    began = time.process_time()
    for _ in upkeep(site, folder, END + DAY):
        pass
    return time.process_time() - began


def median_ms(work: Callable[[], object]) -> float:
    def once() -> float:
        began = time.perf_counter()
        work()
        return 1000 * (time.perf_counter() - began)

    return statistics.median(once() for _ in range(9))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--step", type=float, default=300, help="of the year's other days, in s")
    step, site = parser.parse_args().step, load_site(SITE_FILE)
    with tempfile.TemporaryDirectory() as name:
        folder, path = Path(name), Path(name, FILE_NAME)
        count = record_a_day(site, folder)
        loose, seconds = path.stat().st_size, tidy(site, folder)
        with closing(Writer(path)) as writer:
            (rolled,) = writer.database.execute("SELECT sum(length(parts)) FROM rollups").fetchone()
        print(f"{count:,} samples: {loose / count:.2f} bytes each as recorded")
        print(f"{path.stat().st_size / count:.2f} bytes each once compacted, with roll-ups")
        print(f"roll-ups: {rolled / 1e6:.1f} MB a day. Upkeep: {seconds:.1f} s of CPU a day")

        past = np.arange(END - 366 * DAY, END - DAY, step)
        record_simulated(site, Instruments(site, Scenario()), folder, past, step)
        print(f"upkeep of a year at {step:g} s: {tidy(site, folder):.0f} s of CPU")
        archive, end = Archive(folder), END - 1234  # no period ends on the edge of a bucket
        for tag in ("ps1.p1.power", "ps1.p1.pump_efficiency"):
            day, year = (
                median_ms(partial(history, site, archive, [tag], end - days * DAY, end, POINTS))
                for days in (1, 365)
            )
            print(f"{tag}: a day {day:.0f} ms, a year {year:.0f} ms, ratio {year / day:.2f}")
        station = site.stations["ps1"]
        days = row_edges(end - 365 * DAY, end, "day", site.timezone)
        report = partial(energy_account, site, station, archive, days)
        print(f"a year's energy report by the day: {median_ms(report):.0f} ms")


if __name__ == "__main__":
    main()
