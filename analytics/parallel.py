"""Operating points of units that lift between the same two levels and may share mains."""

from dataclasses import dataclass

import numpy as np

from analytics.curves import Pumps
from analytics.equipment import Mains
from analytics.roots import falling_root, last_crossing
from plant.samples import Array, Mask

GRID = 33  # points along a curve among which its last crossing is sought


@dataclass(frozen=True)
class OperatingPoints:
    flow: Array
    too_high: Mask  # the system asks more head than the curve has; `flow` is its first point
    too_low: Mask  # the unit would run past the curve's end; `flow` is its last point
    unsteady: Mask  # units on a main would surge on the humps of their curves


def operating_points(
    pumps: Pumps,
    mains: Mains,
    *,
    lift: Array,
    resistance: Array,
    viscosity: Array,
    solve: Mask,
    known_flow: Array | float = 0.0,
    head_factor: Array | float = 1.0,
) -> OperatingPoints:
    """Where each unit's head is lift + resistance·Q² + the loss of its main's total flow.

    Units outside `solve` add their `known_flow` to their main. Of several crossings of a humped
    curve, the one with the largest flow is the stable one.
    """
    others = mains.shared_sum(np.where(solve, 0.0, known_flow))
    shared = solve & (mains.shared_sum(solve.astype(float)) > 1)

    def spare_head(flow: Array) -> Array:
        # A unit alone on its main needs no outer search, and may sit on its curve's rising part.
        main_loss = np.where(shared, 0.0, mains.loss(flow + others, viscosity))
        return head_factor * pumps.head(flow) - resistance * flow**2 - main_loss

    grid = pumps.spread(GRID)
    on_grid = spare_head(grid)

    def flows(total: Array) -> tuple[Array, Mask, Mask]:
        needed = lift + np.where(shared, mains.loss(total + others, viscosity), 0.0)
        flow, high, low = last_crossing(spare_head, grid, on_grid, np.where(solve, needed, np.nan))
        return np.where(solve, flow, 0.0), high & solve, low

    total = np.zeros(solve.shape)
    if shared.any():
        most = mains.shared_sum(np.where(shared, pumps.max_flow, 0.0))
        total = falling_root(lambda guess: mains.shared_sum(flows(guess)[0]) - guess, total, most)
    # Just short of the root, so that at a jump the units are still delivering.
    flow, too_high, too_low = flows(total * (1 - 1e-8))
    offered = mains.shared_sum(flow)
    unsteady = shared & (offered > total * 1.001)
    flow = flow * np.divide(total, offered, out=np.ones(flow.shape), where=unsteady)
    return OperatingPoints(np.where(solve, flow, known_flow), too_high, too_low, unsteady)
