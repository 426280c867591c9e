"""A real store, filled with given series."""

import numpy as np

from historian.archive import Archive
from historian.packing import Scans
from historian.store import Store
from plant.quality import Status
from plant.samples import Source


def record(folder, site, series, step=60.0):
    """`series` holds times and values by signal below ps1, in the units in which they leave."""
    history = []
    for signal, (times, values) in series.items():
        tag = site.tags[f"ps1.{signal}"]
        inner = tag.measure.to_inner(np.broadcast_to(values, np.shape(times)).astype(float))[None]
        statuses = np.isnan(inner) * np.uint8(Status.NO_READING)
        source = Source(signal, (tag.name,), step, 3 * step)
        history.append((source, Scans(np.array(times, float), inner, statuses)))
    with Store(folder) as store:
        store.register([source for source, _ in history])
        store.add_history(history)
    return Archive(folder)
