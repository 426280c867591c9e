"""The likeliest flow along each pump's curve, and how far the true one may lie from it."""

from typing import NamedTuple

import numpy as np

from analytics.curves import Pumps
from analytics.flow.clues import Clues
from analytics.flow.explanations import Chances, Explanations
from plant.samples import Array, Indices, Mask

GRID, ZOOM = 41, 9
AT_ONCE = 1000  # so that the arrays stay in the processor's cache
MAX_SPREAD = 0.2  # of the flows that suit the readings alike, as a share of the best one
MAX_MISFIT = 8.0  # standard errors between head and power; wide, for a worn pump
WEAR_COUNTS = 0.3  # from this chance; under a half, since missed wear is the costlier error
AGREEMENT = 2.5  # standard errors of all the clues together
LEAST_DENSITY = 1e-6  # below this, no explanation will do

_CLOSE = np.array([[-1], [0], [1]]) / 30


class Fit(NamedTuple):
    flow: Array
    error: Array  # the standard error
    uncertainty: Array  # half the width of the 95 % interval
    too_flat: Mask  # the readings suit flows that lie far apart
    off_curve: Mask
    misfit: Mask
    disagree: Mask
    chances: Chances


def fit_flow(clues: Clues) -> Fit:
    count = len(clues.head)
    if count <= AT_ONCE:
        return _fit(clues)
    parts = [_fit(clues.take(slice(n, n + AT_ONCE))) for n in range(0, count, AT_ONCE)]
    *figures, chances = (np.concatenate(own, axis=-1) for own in zip(*parts, strict=True))
    return Fit._make([*figures, Chances(*chances)])


def _fit(clues: Clues) -> Fit:
    pumps = clues.pumps
    grid = pumps.spread(GRID)
    cell = grid[1] - grid[0]
    coarse = Explanations(clues, clues.misfits(grid, *_along_curves(pumps)))
    # Pumps seldom run at a small part of their best flow.
    usual = np.clip(2 * grid / pumps.best_flow, 0.3, 1).astype(np.float32)
    density, if_worn = coarse.density * usual, coarse.if_worn * usual
    # A sound pump gives a sharper summit, which would hide the broad one of a worn pump.
    is_worn = if_worn.sum(axis=0) > WEAR_COUNTS * density.sum(axis=0)
    is_worn &= coarse.misfit.min(axis=0) > 1
    highest = np.where(is_worn, if_worn, density).argmax(axis=0)
    centre = np.clip(_at(grid, highest), grid[1], grid[-2])
    near = centre + np.linspace(-1, 1, ZOOM)[:, None] * cell
    fine = _explained(clues, near)
    flow, peak = _summit(near, fine.height(is_worn)), fine.density.max(axis=0)
    # A summit is steeper on one side, which a parabola through distant points would miss.
    close = np.clip(flow, grid[0] + cell / 25, grid[-1] - cell / 25) + _CLOSE * cell
    last, is_alone = _explained(clues, close), np.count_nonzero(clues.weights, axis=0) == 1
    flow = _summit(close, np.where(is_alone, -last.curve_misfit, last.height(is_worn)))

    share = density / density.sum(axis=0)
    error = np.sqrt((share * (grid - flow) ** 2).sum(axis=0))
    below = np.cumsum(share, axis=0)
    low, high = (grid[0] + cell * _passing(below, share, level) for level in (0.025, 0.975))
    alike = np.where(coarse.density > 0.6 * peak, grid, flow)

    on_curves = coarse.curve_misfit
    at_end = (flow < grid[0] + cell / ZOOM) | (flow > grid[-1] - cell / ZOOM)
    is_unlikely = ~(peak > LEAST_DENSITY)
    # Two clues that clash cannot say which of them is wrong.
    clash = (on_curves.min(axis=0) > MAX_MISFIT**2) & (clues.weights.discharge == 0)
    pulled_off = on_curves.argmin(axis=0) % (GRID - 1) == 0
    return Fit(
        flow,
        error,
        np.maximum(flow - low, high - flow),
        too_flat=np.ptp(alike, axis=0) > 2 * MAX_SPREAD * pumps.best_flow,
        # At an end of the curve, only readings that fit it there are on it.
        off_curve=(at_end & (fine.curve_misfit.min(axis=0) > 1))
        | (is_unlikely | clash) & pulled_off,
        misfit=is_unlikely | clash,
        disagree=last.misfit[1] > AGREEMENT**2,
        chances=fine.chances(),
    )


def _explained(clues: Clues, flows: Array) -> Explanations:
    pumps = clues.pumps
    return Explanations(clues, clues.misfits(flows, pumps.head(flows), pumps.shaft_power(flows)))


def _along_curves(pumps: Pumps) -> tuple[Array, Array]:
    """Head and power on the grid. Each distinct curve is read once, and scaled."""
    shapes = pumps.lower + pumps.blend + 1j * pumps.penalty
    _, first, of_pump = np.unique(shapes, return_index=True, return_inverse=True)
    distinct = pumps.only(first)
    grid, scale = distinct.spread(GRID), pumps.scale / distinct.scale[of_pump]
    head, power = distinct.head(grid), distinct.shaft_power(grid)
    return head.take(of_pump, axis=1) * scale**2, power.take(of_pump, axis=1) * scale**3


def _at(values: Array, place: Indices) -> Array:
    return np.asarray(values[place, np.arange(len(place))])


def _summit(flows: Array, height: Array) -> Array:
    """By a parabola through the highest point and its neighbours."""
    middle = np.clip(height.argmax(axis=0), 1, len(flows) - 2)
    before, here, after = (_at(height, middle + n) for n in (-1, 0, 1))
    bend = np.maximum(2 * here - before - after, 1e-9)
    shift = np.clip((after - before) / (2 * bend), -1, 1)
    return np.asarray(_at(flows, middle) + shift * (flows[1] - flows[0]))


def _passing(below: Array, share: Array, level: float) -> Array:
    """Where on the grid a running sum passes a level, with each share spread over its cell."""
    place = np.minimum((below < level).sum(axis=0), GRID - 1)
    past = (_at(below, place) - level) / _at(share, place)
    return np.asarray(np.clip(place + 0.5 - past, 0, GRID - 1))
