"""The handbook formulas of a running pump and its pipes. SI units; heads are in m."""

import math

import numpy as np

from plant.samples import Array
from plant.units import G

Number = Array | float


def velocity_resistance(diameter: Number) -> Array:
    """The velocity head V²/2g in a pipe, per (m³/s)²."""
    return np.asarray(8 / (G * math.pi**2 * diameter**4))


def pressure_head(pressure: Number, density: Number) -> Array:
    return np.asarray(pressure / (density * G))


def hydraulic_power(flow: Number, head: Number, density: Number) -> Array:
    """In W.

    >>> print(f"{hydraulic_power(0.2, 45, 1000) / 0.75 / 1000:.0f} kW at the shaft")
    118 kW at the shaft
    """
    return np.asarray(density * G * flow * head)


def three_phase_power(line_voltage: Number, current: Number, power_factor: Number) -> Array:
    """In W. Meters sign the power factor to tell leading from lagging, so its sign is dropped."""
    return np.asarray(math.sqrt(3) * line_voltage * current * np.abs(power_factor))


def npsh_available(
    suction_head: Number, air_pressure: Number, vapour_pressure: Number, density: Number
) -> Array:
    """Head above vapour pressure at the impeller.

    `suction_head` is the total head at the inlet, above the axis and the air's pressure.
    """
    return pressure_head(air_pressure - vapour_pressure, density) + suction_head


def npsh_from_vacuum(allowable_vacuum: Number, velocity_head: Number) -> Array:
    """NPSHr from an older catalogue, whose vacuum is for 10 m of air and water at 20 °C."""
    return np.asarray(10 - 0.24 - allowable_vacuum + velocity_head)


def rudnev_npsh(speed: Number, flow_per_eye: Number, coefficient: Number) -> Array:
    """Rudnev's estimate of NPSHr, for a speed in rpm and a coefficient of 600 to 1,500.

    >>> print(f"{rudnev_npsh(1000, 1.0, 1000):.1f}")
    10.0
    """
    return np.asarray(10 * (speed * np.sqrt(flow_per_eye) / coefficient) ** (4 / 3))


def altshul_friction(relative_roughness: Number, reynolds: Number) -> Array:
    """Darcy's friction factor λ in turbulent flow."""
    return np.asarray(0.11 * np.sqrt(np.sqrt(relative_roughness + 68 / reynolds)))


def pipe_resistance(
    flow: Number,
    length: Number,
    diameter: Number,
    roughness: Number,
    minor_loss: Number,
    viscosity: Number,
) -> Array:
    """R in s²/m⁵, so that the pipe loses R·Q². A laminar trickle counts as barely turbulent."""
    reynolds = np.maximum(4 * np.abs(flow) / (math.pi * diameter * viscosity), 2300)
    friction = altshul_friction(roughness / diameter, reynolds)
    return (friction * length / diameter + minor_loss) * velocity_resistance(diameter)
