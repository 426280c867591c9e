"""Which of a tag's samples holds at each moment."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from plant.quality import BAD
from plant.samples import Series


def merged(layers: Mapping[tuple[float, float], list[Series]]) -> Series:
    """One series from those of several sources, which are grouped by their step and `max_gap`.

    The finest layer holds, and coarser ones fill its gaps. Parts are in the order of their arrival.
    """
    held = [_held(_distinct(Series.join(own)), *timing) for timing, own in sorted(layers.items())]
    return reduce(Series.filled_by, held) if held else Series.join([])


def _distinct(series: Series) -> Series:
    """In time order. Of samples with one time, the last that has a value."""
    if (series.time[1:] > series.time[:-1]).all():
        return series
    order = np.lexsort((series.status < BAD, series.time))
    return series.take(order[np.diff(series.time[order], append=np.inf) > 0])


def _held(series: Series, step: float, max_gap: float) -> Series:
    """Each sample comes held for a step, and is held until the next if that is near enough."""
    times, held = series.time, series.until
    following = np.concatenate([times[1:], [np.inf]])
    if step >= max_gap:
        # It states no period, but two like intervals may show one. Else it sends on change.
        before = np.diff(times, prepend=np.nan)
        is_regular = np.abs(np.diff(before, prepend=np.nan)) < before / 2
        held = np.where(is_regular, np.minimum(held, times + before), held)
    until = np.where(following - times <= max_gap, following, held)
    return Series(times, until, series.value, series.status)
