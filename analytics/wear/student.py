"""Student's t distribution. SciPy's would take a seventh of a station's memory to load."""

import numpy as np

from plant.samples import Array


def below(freedom: int, t: Array) -> Array:
    """The chance of a value under `t`, by the finite series in the cosine. From 2 degrees on."""
    angle, is_odd = np.arctan(t / np.sqrt(freedom)), freedom % 2
    cosine, powers = np.cos(angle), np.arange(2 + is_odd, freedom - 1, 2)
    later = np.cumprod(cosine[..., None] ** 2 * (1 - 1 / powers), axis=-1).sum(axis=-1)
    series = np.sin(angle) * cosine**is_odd * (1 + later)
    return np.asarray(0.5 + ((angle + series) / np.pi if is_odd else series / 2))
