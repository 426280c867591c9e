"""How high above the water a pump may stand, and how low the water may fall."""

from dataclasses import dataclass

from analytics import hydraulics, water
from analytics.calc.ranges import (
    ALTITUDE,
    DIAMETER,
    FLOW,
    LEVEL,
    SEDIMENT,
    SPEED,
    TEMPERATURE,
    OutOfRange,
    Range,
)
from plant.site import air_pressure_at

__all__ = ["suction_limits"]

USUAL_MARGIN = 1.0
MARGIN_SHARE = 0.1  # of NPSHr, if that is more; both as in the cavitation warning
NPSH = Range(0.1, 100, "m")
VACUUM = Range(-90, 9.5, "m")
SMALL_HEAD = Range(0, 20, "m")
AIR_PRESSURE = Range(40e3, 2e6, "kPa")
RUDNEV = Range(600, 1500)


@dataclass(frozen=True)
class SuctionLimits:
    suction_height_m: float  # the most, from the water up to the axis
    highest_axis_level_m: float | None
    lowest_forebay_level_m: float | None
    reserve_m: float | None  # with both levels: how far the water may yet fall
    air_head_m: float
    vapour_head_m: float
    npsh_required_m: float
    suction_loss_m: float
    margin_m: float
    notes: list[str]


def air_and_vapour_heads(
    altitude: float, temperature: float, sediment: float = 0.0, air_pressure: float | None = None
) -> tuple[float, float]:
    """In m of this water."""
    ALTITUDE.check(altitude=altitude)
    TEMPERATURE.check(temperature=temperature)
    SEDIMENT.check(sediment=sediment)
    AIR_PRESSURE.check(air_pressure=air_pressure)
    air = air_pressure or air_pressure_at(altitude)
    density, vapour = water.density(temperature, sediment), water.vapour_pressure(temperature)
    return (
        float(hydraulics.pressure_head(air, density)),
        float(hydraulics.pressure_head(vapour, density)),
    )


def suction_limits(
    *,
    npsh_required: float | None = None,
    allowable_vacuum: float | None = None,
    speed: float | None = None,
    flow: float | None = None,
    diameter: float | None = None,
    eyes: int = 1,
    cavitation_coefficient: float = 1000.0,
    suction_loss: float = 0.0,
    margin: float | None = None,
    forebay_level: float | None = None,
    axis_level: float | None = None,
    altitude: float = 0.0,
    air_pressure: float | None = None,
    temperature: float = water.USUAL_TEMPERATURE,
    sediment: float = 0.0,
) -> SuctionLimits:
    """The highest axis level over a `forebay_level`, and the lowest forebay under an `axis_level`.

    By the balance of NPSH: suction height = air − vapour − NPSHr − loss − margin, all in m. Give
    `npsh_required`; or a catalogue's `allowable_vacuum` with the `flow` (m³/s) and the inlet's
    `diameter`; or the `speed` (rpm) and the flow, for Rudnev's estimate with a coefficient of 600
    to 1,500. The `margin` is by default the larger of 1 m and 10 % of NPSHr. The air is the
    standard atmosphere at −500 to 5,000 m, unless `air_pressure` (Pa) is given. Water is at 0 to
    100 °C.

    >>> limits = suction_limits(npsh_required=14, forebay_level=120, air_pressure=97_890, margin=0)
    >>> print(f"{limits.highest_axis_level_m:.2f} m")
    115.76 m
    """
    FLOW.check(flow=flow)
    DIAMETER.check(diameter=diameter)
    SMALL_HEAD.check(suction_loss=suction_loss, margin=margin)
    LEVEL.check(forebay_level=forebay_level, axis_level=axis_level)
    air, vapour = air_and_vapour_heads(altitude, temperature, sediment, air_pressure)
    notes = []
    if [npsh_required, allowable_vacuum, speed].count(None) != 2:
        raise OutOfRange("give just one of the NPSH required, the allowable vacuum and the speed.")
    if allowable_vacuum is not None:
        VACUUM.check(allowable_vacuum=allowable_vacuum)
        if flow is None or diameter is None:
            raise OutOfRange("an allowable vacuum needs the flow and the diameter of the inlet.")
        velocity_head = hydraulics.velocity_resistance(diameter) * flow**2
        npsh_required = float(hydraulics.npsh_from_vacuum(allowable_vacuum, velocity_head))
    elif speed is not None:
        SPEED.check(speed=speed)
        RUDNEV.check(cavitation_coefficient=cavitation_coefficient)
        Range(1, 2).check(number_of_eyes=eyes)
        if flow is None:
            raise OutOfRange("Rudnev's formula needs the flow.")
        npsh_required = float(hydraulics.rudnev_npsh(speed, flow / eyes, cavitation_coefficient))
        notes.append("NPSHr is Rudnev's estimate, for the best point. Ask the maker for the curve.")
    assert npsh_required is not None
    NPSH.check(NPSH_required=npsh_required)
    if margin is None:
        margin = max(USUAL_MARGIN, MARGIN_SHARE * npsh_required)
    height = air - vapour - npsh_required - suction_loss - margin
    lowest = None if axis_level is None else axis_level - height
    reserve = None if lowest is None or forebay_level is None else forebay_level - lowest
    if height < 0:
        notes.append(f"The axis must lie at least {-height:.2f} m below the water.")
    if reserve is not None and reserve < 0:
        notes.append(f"The forebay is {-reserve:.2f} m too low for this axis level.")
    return SuctionLimits(
        suction_height_m=height,
        highest_axis_level_m=None if forebay_level is None else forebay_level + height,
        lowest_forebay_level_m=lowest,
        reserve_m=reserve,
        air_head_m=air,
        vapour_head_m=vapour,
        npsh_required_m=npsh_required,
        suction_loss_m=suction_loss,
        margin_m=margin,
        notes=notes,
    )
