"""How likely some readings are at a given flow, under each way in which they can come about.

Every explanation is likeliest at no misfit, so readings that agree give exactly their flow.
Densities are relative to that of a reading with no misfit and nothing wrong.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analytics.flow.clues import Clues, Four
from plant.samples import Array, Mask

# The chance of each state before anything is read, and its usual size.
# Wear grows steadily between overhauls, so any loss of head up to a season's is as likely.
WORN, WEAR = 0.45, 0.09  # a share of the head
POWER_SCATTER = 0.5  # of the power per share of head lost, between kinds of wear
BLOCKED, BLOCKAGE = 0.3, 0.7  # a share of the stated loss
LINE_WRONG = 0.15  # a level, a datum or the stated resistance
METER_WRONG, METER_FAULT = 0.03, 0.15  # of the power
GAUGE_WRONG, GAUGE_FAULT = 0.02, 0.04  # of the head
LEAST_BLOCKAGE = 0.3  # in m
UNKNOWN = 2.0  # standard errors, where a curve is not given: it neither confirms nor rules out


class Chances(NamedTuple):
    """Of each state, from 0 to 1. Several may hold at once."""

    worn: Array
    resistance: Array
    power_wrong: Array
    gauge_wrong: Array
    line_wrong: Array


class Explanations:
    """The flows that are tried lie on the first axis."""

    def __init__(self, clues: Clues, misfits: Four) -> None:
        weight = Four(*map(_single, clues.weights))
        usual = Four(*(_single(np.where(np.isnan(size), 0, size)) for size in clues.usual))
        z = Four(*map(_standard, misfits, weight))
        self.curve_misfit = z.head**2 + z.power**2
        self.misfit = self.curve_misfit + (z.discharge**2 + z.suction**2)
        head, power = _normal(z.head), _normal(z.power)
        worn_head, worn_power = _worn(z, usual, weight, _single(clues.power_per_wear))
        self._worn = WORN * worn_head * worn_power
        self._power_wrong = (
            METER_WRONG * _wide(z.power, METER_FAULT * usual.power * weight.power)
        ) * ((1 - WORN) * head + WORN * worn_head)
        self._head_wrong = (
            GAUGE_WRONG * _wide(z.head, GAUGE_FAULT * usual.head * weight.head) * power
        )
        self._pump = (1 - WORN) * head * power + self._worn + self._power_wrong
        self._pump += self._head_wrong
        blockage = np.maximum(BLOCKAGE * usual.discharge, LEAST_BLOCKAGE)
        if clues.by_levels.any():
            # With no gauge, a blockage lowers the flow as wear does, but leaves the power alone.
            hidden = _one_sided(-z.head, head, blockage * weight.head)
            self._pump += _single(BLOCKED * clues.by_levels) * hidden * power
        self._discharge = _Line(z.discharge, blockage * weight.discharge)
        self._suction = _Line(z.suction, np.maximum(usual.suction, LEAST_BLOCKAGE) * weight.suction)

        def gauge_wrong(line: Array, line_weight: Array, fault: Array) -> Array:
            """A wrong gauge moves the head and its own line's loss alike."""
            if not line_weight.any():
                return line_weight
            both = np.maximum(np.hypot(weight.head, line_weight), 1e-9)
            rest = _normal(z.head * (line_weight / both) - line * (weight.head / both))
            chance = GAUGE_WRONG * (1 - WORN) * (weight.head > 0) * line_weight / both
            return _single(chance) * _wide(line, fault * line_weight) * rest * power

        discharge, suction = self._discharge.density, self._suction.density
        self._gauge_wrong = (
            gauge_wrong(z.discharge, weight.discharge, GAUGE_FAULT * usual.head) * suction
            + gauge_wrong(z.suction, weight.suction, np.ones(1, "f")) * discharge
        )
        self._lines = discharge * suction
        self.density = self._pump * self._lines + self._gauge_wrong
        self.if_worn = self._worn * self._lines

    def height(self, is_worn: Mask) -> Array:
        """The logarithm of the density, taking these pumps to be worn."""
        return np.asarray(np.log(np.where(is_worn, self.if_worn, self.density), dtype=float))

    def chances(self) -> Chances:
        discharge, suction = self._discharge, self._suction
        lines, whole = self._lines, self.density.sum(axis=0)

        def chance(density: Array) -> Array:
            return np.asarray(density.sum(axis=0) / whole)

        def of_a_line(of_discharge: Array, of_suction: Array) -> Array:
            return np.maximum(
                chance(self._pump * of_discharge * suction.density),
                chance(self._pump * of_suction * discharge.density),
            )

        return Chances(
            worn=chance(self.if_worn),
            resistance=of_a_line(discharge.blocked, suction.blocked),
            power_wrong=chance(self._power_wrong * lines),
            gauge_wrong=chance(self._gauge_wrong + self._head_wrong * lines),
            line_wrong=of_a_line(discharge.wrong, suction.wrong),
        )


class _Line:
    def __init__(self, z: Array, blockage: Array) -> None:
        clean = _normal(z)
        self._z = z
        self._odd = BLOCKED * _one_sided(z, clean, blockage) + LINE_WRONG * _wide(z, blockage)
        self.density = (1 - BLOCKED - LINE_WRONG) * clean + self._odd

    @property
    def blocked(self) -> Array:
        return self._odd * (self._z > 0)

    @property
    def wrong(self) -> Array:
        """No blockage makes a line lose less than it should."""
        return self._odd * (self._z < 0)


def _worn(z: Four, usual: Four, weight: Four, power_per_wear: Array) -> tuple[Array, Array]:
    """Of the head, and of the power given the wear that the head shows."""
    reach = WEAR * usual.head * weight.head
    seasons = np.maximum(-z.head, 0) / np.maximum(reach, 1e-6)
    head = _normal(np.maximum(z.head, 0) + 2 * np.maximum(seasons - 1, 0)) / (1 + 0.65 * reach)
    wear, per_share = WEAR * np.minimum(seasons, 3), usual.power * weight.power
    scatter = np.sqrt(1 + (POWER_SCATTER * np.maximum(wear, WEAR / 2) * per_share) ** 2)
    return head, _normal((z.power - power_per_wear * per_share * wear) / scatter) / scatter


def _single(values: ArrayLike) -> Array:
    """Single precision halves the time, and is ample."""
    return np.asarray(values, np.float32)


def _standard(misfit: Array, weight: Array) -> Array:
    z = (_single(misfit) * weight).clip(-1e4, 1e4)
    np.copyto(z, _single(UNKNOWN * (weight > 0)), where=np.isnan(z))
    return z


def _normal(z: Array) -> Array:
    return np.asarray(np.exp(np.maximum(-0.5 * z * z, -18)))  # no product then underflows


def _wide(z: Array, size: Array) -> Array:
    """Cauchy's density, for a fault that is usually of this size but can be of any."""
    width = 0.8 + size
    return 0.8 * width / (width**2 + z * z)


def _one_sided(z: Array, normal: Array, size: Array) -> Array:
    """Wide above zero and normal below."""
    width = 0.8 + size
    return np.where(z > 0, width**2 / (width**2 + z * z), normal) * (1.6 / (0.8 + width))
