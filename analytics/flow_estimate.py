"""A unit's flow from its head and its power, by weighted least squares on the maker's curves.

Each clue counts by the slope of its curve, so a flat curve says little. The curves are those of
a new pump: a worn one delivers less than this estimate.
"""

from dataclasses import dataclass

import numpy as np

from analytics.curves import Pumps
from plant.samples import Array, Mask

HEAD_ERROR = 0.015  # of gauges and curve together, as a share of the head at the best point
POWER_ERROR = 0.025
MAX_UNCERTAINTY = 0.2  # one standard error, as a share of the best-efficiency flow
MAX_MISFIT = 8.0  # in standard errors; wide, because a worn pump fits its curves badly
GRID = 13
REFINEMENTS = 3


@dataclass(frozen=True)
class Fit:
    flow: Array
    too_flat: Mask  # the readings suit flows that lie far apart
    off_curve: Mask
    misfit: Mask  # the clues contradict each other


def fit_flow(pumps: Pumps, head: Array, head_per_flow_squared: Array, shaft_power: Array) -> Fit:
    """The pump's head is `head + head_per_flow_squared·Q²`. A clue that is NaN is not used.

    `shaft_power` is reduced to the catalogue's water. All arrays have one axis.
    """
    head_error = HEAD_ERROR * pumps.head(pumps.best_flow)
    power_error = POWER_ERROR * pumps.shaft_power(pumps.best_flow)
    clues = np.isfinite([head, shaft_power * power_error])

    def misfits(flow: Array) -> Array:
        """In standard errors, with the two clues on the last axis but one."""
        of_head = (pumps.head(flow) - head - head_per_flow_squared * flow**2) / head_error
        of_power = (pumps.shaft_power(flow) - shaft_power) / power_error
        return np.stack([of_head, of_power], axis=-2)

    grid = pumps.spread(GRID)
    cell = grid[1] - grid[0]
    starts, costs = _best_in_cells(grid, misfits(grid), clues)
    # Of two flows that suit a humped curve alike, the larger is the stable one.
    best = (costs - 1e-3 * starts / pumps.best_flow).argmin(axis=0)
    flow = np.take_along_axis(starts, best[None], 0)[0]
    for _ in range(REFINEMENTS):
        nudge = np.where(flow > pumps.best_flow, -1e-3, 1e-3) * cell
        here, there = misfits(np.stack([flow, flow + nudge]))
        slope, misfit = np.nan_to_num((there - here) / nudge), np.nan_to_num(here)
        information = np.maximum((slope**2).sum(axis=0), 1e-30)
        step = np.clip(-(slope * misfit).sum(axis=0) / information, -cell / 2, cell / 2)
        flow = np.clip(flow + step, pumps.min_flow, pumps.max_flow)
    cost = (misfit**2).sum(axis=0)
    spread = np.ptp(np.where(costs < cost + 1, starts, flow), axis=0) / 2
    at_end = (flow <= pumps.min_flow) | (flow >= pumps.max_flow)
    # At an end of the curve, only readings that fit it there are on it.
    off_curve = (at_end & (cost > 1)) | np.isnan(flow)
    too_flat = np.maximum(information**-0.5, spread) > MAX_UNCERTAINTY * pumps.best_flow
    return Fit(flow, too_flat, off_curve, misfit=cost > MAX_MISFIT**2)


def contradicts(pumps: Pumps, flow: Array, shaft_power: Array) -> Mask:
    """Where a power rules out a flow that was found another way."""
    error = POWER_ERROR * pumps.shaft_power(pumps.best_flow)
    return np.abs(pumps.shaft_power(flow) - shaft_power) > MAX_MISFIT * error


def _best_in_cells(grid: Array, misfits: Array, clues: Mask) -> tuple[Array, Array]:
    """The best flow between each two grid points and its cost, taking misfits as linear there."""
    start, change = misfits[:-1], np.diff(misfits, axis=0)
    # Where a curve is not given it neither confirms nor rules out a flow.
    unknown = np.isnan(change)
    start, change = np.where(unknown, 2.0 * clues, start), np.where(unknown, 0.0, change)
    share = np.clip(-(start * change).sum(axis=1) / ((change**2).sum(axis=1) + 1e-30), 0, 1)
    costs = ((start + share[:, None] * change) ** 2).sum(axis=1)
    return grid[:-1] + share * np.diff(grid, axis=0), costs
