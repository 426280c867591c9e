"""Many PCHIP curves, evaluated together in one pass.

They are SciPy's, but are made here: loading it would take a quarter of a station's memory.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from plant.samples import Array, Indices

_EDGE = 1e-9  # keeps a curve's own end points on it despite rounding


@lru_cache(maxsize=1024)  # each replay of a station asks again
def _pieces(x: tuple[float, ...], y: tuple[float, ...]) -> Array:
    """Each one's cubic, square, linear and constant coefficient."""
    widths = np.diff(x)
    chords = np.diff(y) / widths
    slopes = _slopes(widths, chords) if len(chords) > 1 else chords.repeat(2)
    left, right = slopes[:-1], slopes[1:]
    cubic, square = left + right - 2 * chords, 3 * chords - 2 * left - right
    return np.array([cubic / widths**2, square / widths, left, y[:-1]])


def _slopes(widths: Array, chords: Array) -> Array:
    """By Fritsch and Butland: a harmonic mean of the chords at a point, and 0 where they turn."""
    before, after = chords[:-1], chords[1:]
    share = (widths[:-1] + 2 * widths[1:]) / (3 * (widths[:-1] + widths[1:]))
    product, mixed = before * after, share * after + (1 - share) * before
    inner = np.divide(product, mixed, out=np.zeros(len(mixed)), where=product > 0)
    return np.array([_end_slope(widths, chords), *inner, _end_slope(widths[::-1], chords[::-1])])


def _end_slope(widths: Array, chords: Array) -> float:
    """That of a parabola through three points, within what keeps the first piece monotonic."""
    slope = chords[0] + (chords[0] - chords[1]) * widths[0] / (widths[0] + widths[1])
    return float(np.clip(slope, min(3 * chords[0], 0), max(3 * chords[0], 0)))


class Splines:
    """Curves over x from 0 to 1, laid end to end on one axis. Off its points, a curve is NaN."""

    def __init__(self, curves: Sequence[tuple[Array, Array]]) -> None:
        off_curve = np.full((4, 1), np.nan)
        starts, coefficients = [np.array([-1.0])], [off_curve]
        self.given = np.zeros(len(curves) + 1, bool)  # the last place stands for "no curve"
        for number, (x, y) in enumerate(curves):
            known = np.isfinite(y)
            if known.sum() >= 2:
                self.given[number] = True
                knots = 2 * number + x[known]
                knots[0] -= _EDGE
                knots[-1] += _EDGE
                starts.append(knots)
                coefficients += [
                    _pieces(tuple(x[known].tolist()), tuple(y[known].tolist())),
                    off_curve,
                ]
        self._starts = np.concatenate(starts)
        self._coefficients = np.hstack(coefficients)

    def __call__(self, curve: Indices, x: Array) -> Array:
        position = 2 * curve + np.minimum(np.maximum(x, -0.25), 1.25)
        piece = self._starts.searchsorted(position, "right") - 1
        offset = position - self._starts[piece]
        cubic, square, linear, constant = self._coefficients.take(piece, axis=1)
        return np.asarray(((cubic * offset + square) * offset + linear) * offset + constant)
