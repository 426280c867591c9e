"""CPU per sample of the work that a short run does not meet: roll-ups, compaction and a backup.

One station's samples are stored as a fleet's service stores them, and rolled up hour by hour.
"""

import argparse
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from benchmarks.fleet import UNITS_PER_STATION, equipped_site
from benchmarks.past import readings
from benchmarks.running import write_site
from collector.collect import Collector
from collector.faults import Faults
from historian.backups import back_up
from historian.sealing import BLOCK_SCANS
from historian.store import Store
from nasos.upkeep import ROLL_PERIOD, SETTLING, upkeep
from plant.samples import Batch
from plant.sitefile import load_site
from plant.times import DAY

MIDNIGHT = 20_600.0 * DAY
HOUR = int(ROLL_PERIOD)
HOURS = 5  # a full block of each unit


def cpu_per_sample(hours: int, apart: float, folder: Path) -> dict[str, float]:
    """A share `apart` of the scans have another millisecond than that of the unit before."""
    site = load_site(write_site(equipped_site(UNITS_PER_STATION, 1, 1), folder))
    sources, data = Collector(site, "", Faults()).sources, folder / "data"
    values, first = readings(site, hours * HOUR, UNITS_PER_STATION), MIDNIGHT - hours * HOUR
    random = np.random.default_rng(0)
    lags = (random.random(values.shape[:2]) < apart).cumsum(axis=1)
    lags += random.integers(0, 20, (len(values), 1))
    times = (first + np.arange(len(values))[:, None] + lags / 1000).round(3).tolist()
    rolling = 0.0
    with Store(data) as store:
        store.install(sources, [tag for tag in site.tags if tag.has_samples], first)
        for end in range(BLOCK_SCANS, len(values) + 1, BLOCK_SCANS):
            scans = [
                Batch(source, times[second][unit], 0, values[second, unit])
                for second in range(end - BLOCK_SCANS, end)
                for unit, source in enumerate(sources)
            ]
            store.commit(scans, [])
            store.seal()
            if end % HOUR == 0 and end < len(values):
                rolling += _cpu(upkeep(site, data, first + end + SETTLING))
        at_midnight = _cpu(upkeep(site, data, MIDNIGHT + SETTLING))
        began = time.process_time()
        back_up(store.path, folder / "backups", MIDNIGHT, 1)
        copying = time.process_time() - began
    each_hour = rolling / (hours - 1)
    return {
        "hourly roll-ups": each_hour * hours / values.size,
        "daily compaction": (at_midnight - each_hour) / values.size,
        "a backup, for each day kept": copying / values.size,
    }


def _cpu(steps: Iterable[object]) -> float:
    began = time.process_time()
    for _ in steps:
        pass
    return time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=int, default=HOURS, choices=range(2, 25), metavar="2..24")
    parser.add_argument("--apart", type=float, default=1.0, help=cpu_per_sample.__doc__)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        for work, cpu in cpu_per_sample(options.hours, options.apart, Path(name)).items():
            print(f"{work:28}{cpu * 1e6:6.2f} µs a sample")


if __name__ == "__main__":
    main()
