"""Properties of water at air pressure, from 0 to 100 °C. Temperatures are in °C."""

from typing import NamedTuple

import numpy as np

from plant.samples import Array, Mask

USUAL_TEMPERATURE = 20.0
SILT_DENSITY = 2650.0  # quartz

_KELL = (-280.54253e-12, 105.56302e-9, -46.170461e-6, -7.9870401e-3, 16.945176, 999.83952)
_WAGNER_PRUSS = (
    (-7.85951783, 1.0),
    (1.84408259, 1.5),
    (-11.7866497, 3.0),
    (22.6807411, 3.5),
    (-15.9618719, 4.0),
    (1.80122502, 7.5),
)


class Signal(NamedTuple):
    """The temperature or the silt. Losing one must not take away results that it changes little."""

    name: str
    usual: float
    most: float

    def is_plausible(self, reading: Array) -> Mask:
        """A sound instrument may read a little under zero."""
        return (reading >= -2) & (reading <= self.most)

    def taken(self, reading: float | None) -> float:
        """The usual value for a reading that is missing, or that only a broken instrument gives.

        >>> [TEMPERATURE.taken(reading) for reading in (8.0, -0.5, 850.0, None)]
        [8.0, 0.0, 20.0, 20.0]
        """
        value = np.array(reading, float)
        return max(float(value), 0.0) if self.is_plausible(value) else self.usual


TEMPERATURE = Signal("water_temperature", USUAL_TEMPERATURE, 100)
SEDIMENT = Signal("sediment", 0.0, 1000)


def density(temperature: Array | float, sediment: Array | float = 0.0) -> Array:
    """In kg/m³, by Kell's formula. `sediment` is kg of silt in a cubic metre of the mixture.

    >>> print(f"{density(20):.1f}")
    998.2
    """
    clean = np.polyval(_KELL, np.asarray(temperature)) / (1 + 16.87985e-3 * temperature)
    return np.asarray(clean + sediment * (1 - clean / SILT_DENSITY))


def vapour_pressure(temperature: Array | float) -> Array:
    """In Pa, by the equation of Wagner and Pruss.

    >>> print(f"{vapour_pressure(20):.0f}")
    2339
    """
    reduced = (np.asarray(temperature) + 273.15) / 647.096
    series = sum(factor * (1 - reduced) ** power for factor, power in _WAGNER_PRUSS)
    return np.asarray(22.064e6 * np.exp(series / reduced))


def viscosity(temperature: Array | float) -> Array:
    """Kinematic, in m²/s, by Vogel's equation."""
    dynamic = 2.414e-5 * 10 ** (247.8 / (np.asarray(temperature) + 133.15))
    return np.asarray(dynamic / density(temperature))
