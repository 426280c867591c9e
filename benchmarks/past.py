"""A data folder as a service leaves it that has watched a fleet for some time."""

from contextlib import closing
from pathlib import Path

import numpy as np

from analytics.alarms.early.rules import EarlyWarning
from benchmarks.devices import SIMULATED_UNITS, simulated
from collector.collect import Collector
from collector.faults import Faults
from historian.blocks import blocks_of, insert_blocks, touch
from historian.normals import save_normals
from historian.packing import Scans
from historian.schema import FILE_NAME, Writer
from historian.sources import install_sources
from historian.store import Store
from plant.samples import Array
from plant.site import Site


def readings(site: Site, scans: int, units: int = SIMULATED_UNITS) -> Array:
    """By scan, unit and signal, as they are after a device's float32."""
    points = next(iter(site.devices.values())).points
    raw = simulated(scans, units).astype(np.float32).astype(float)
    return np.asarray(raw * [p.gain for p in points] + [p.bias for p in points])


def store_scans(site: Site, folder: Path, times: Array, block: int) -> None:
    """Of every device, sealed in blocks of so many, and not yet rolled up."""
    sources, film = Collector(site, "", Faults()).sources, readings(site, min(len(times), 3600))
    with Store(folder) as store, closing(Writer(store.path)) as writer:
        store.install(sources, [tag for tag in site.tags if tag.has_samples], times[0])
        with writer.transaction() as database:
            numbers = install_sources(database, sources, times[0]).values()
        for first in range(0, len(times), block):
            own = np.arange(first, min(first + block, len(times)))
            made = [
                list(blocks_of(Scans(times[own], values, np.zeros(values.shape, np.uint8))))
                for values in film[own % len(film)].transpose(1, 2, 0)
            ]
            with writer.transaction() as database:
                for unit, number in enumerate(numbers):
                    insert_blocks(database, number, made[unit % SIMULATED_UNITS])
        with writer.transaction() as database:
            touch(database, [(source, times[0], times[-1]) for source in sources])


def store_normals(site: Site, folder: Path) -> None:
    """The early warning's record of every signal, as after its first lesson."""
    warning = EarlyWarning(site)
    warning._detector.learnt["lessons"] = 1
    save_normals(folder / FILE_NAME, warning.learnt())
