"""A straight line through daily values whose errors last from one day to the next."""

from dataclasses import dataclass

import numpy as np

from analytics.roots import falling_root
from analytics.wear.student import below
from plant.samples import Array

MIN_POINTS = 7
# The noises that are tried: the share of the variance that lasts, and its correlation from one day
# to the next. Even steps in arcsine give the strong correlations their due weight.
_LASTING, _CORRELATION = (
    grid.ravel()
    for grid in np.meshgrid([0.1, 0.3, 0.5, 0.7, 0.9, 1], np.sin(np.radians(np.arange(0, 85, 6))))
)
_QUANTILES = np.array([0.5, 0.025, 0.975])


@dataclass(frozen=True)
class Trend:
    slope: float
    low: float  # the slope's 95 % interval
    high: float
    intercept: float


def fit_trend(x: Array, y: Array, weights: Array | None = None) -> Trend | None:
    """None with fewer than 7 known points. They come in order of time, and NaN is passed over.

    An error has a lasting part, first-order autoregressive, and a day's own, whose variance falls
    with its weight. A short record cannot tell their sizes, so the fits under many such noises are
    mixed by their restricted likelihood.
    """
    weights = np.ones(len(x)) if weights is None else weights
    known = np.isfinite(x) & np.isfinite(y) & (weights > 0)
    x, y, weights = x[known], y[known], weights[known]
    if len(x) < MIN_POINTS or not np.ptp(x):
        return None
    x_mean, y_mean, freedom = x.mean(), y.mean(), len(x) - 2
    columns = np.array([np.ones(len(x)), x - x_mean, y - y_mean])
    (ones, xs, ys), variances = _whitened(columns, weights / weights.mean())
    x_level, y_level = (_dot(ones, column) / _dot(ones, ones) for column in (xs, ys))
    xs, ys = xs - x_level * ones, ys - y_level * ones
    slopes = _dot(xs, ys) / _dot(xs, xs)
    squares = _dot(ys - slopes * xs, ys - slopes * xs)
    if (squares <= 1e-20 * _dot(ys, ys)).any():  # the points lie on the line
        slope = float(slopes[0, 0])
        return Trend(slope, slope, slope, float(y_mean - slope * x_mean))
    evidence = -np.log(variances).sum(axis=1, keepdims=True) - np.log(
        _dot(ones, ones) * _dot(xs, xs)
    )
    evidence -= freedom * np.log(squares)
    shares = np.exp((evidence - evidence.max()) / 2)
    shares /= shares.sum()
    errors = np.sqrt(squares / freedom / _dot(xs, xs))
    reach = float(np.ptp(slopes) + 4 * errors.max())

    def shortfall(slope: Array) -> Array:
        chances = shares * below(freedom, (slope - slopes) / errors)
        return np.asarray(_QUANTILES - chances.sum(axis=0))

    around = np.full(len(_QUANTILES), slopes[0, 0])
    slope, low, high = falling_root(shortfall, around - reach, around + reach).tolist()
    level = y_mean + (shares * (y_level - slope * x_level)).sum()
    return Trend(slope, low, high, float(level - slope * x_mean))


def _whitened(columns: Array, weights: Array) -> tuple[Array, Array]:
    """Columns whose errors would be independent under each noise, by a Kalman filter.

    Also the variances by which they were scaled. Noises are rows, and points the last axis.
    """
    state, doubt = np.zeros((len(columns), *_LASTING.shape)), _LASTING
    surprises, variances = [], []
    for values, weight in zip(columns.T, weights, strict=True):
        surprise, variance = values[:, None] - state, doubt + (1 - _LASTING) / weight
        gain = doubt / variance
        state = _CORRELATION * (state + gain * surprise)
        doubt = _LASTING + _CORRELATION**2 * (doubt * (1 - gain) - _LASTING)
        surprises.append(surprise)
        variances.append(variance)
    scales = np.stack(variances, axis=-1)
    return np.stack(surprises, axis=-1) / np.sqrt(scales), scales


def _dot(a: Array, b: Array) -> Array:
    return np.asarray((a * b).sum(axis=1, keepdims=True))
