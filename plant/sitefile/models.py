"""The `pump_models` section."""

from plant.errors import NasosError
from plant.pumps import KINDS, Curve, PumpModel
from plant.sitefile.curves import read_curve
from plant.sitefile.fields import Field, given
from plant.units import Dimension, parse_quantity

MAX_SPECIFIC_SPEED = 3000  # the fastest axial pumps reach about 1,800


def read_model(name: str, field: Field) -> PumpModel | None:
    field.keys(
        required="speed", optional="kind curve curves impeller eyes stages cavitation_coefficient"
    )
    speed = field["speed"].quantity(Dimension.ROTATION, "30 rpm", "30000 rpm")
    curves = _curves(field)
    model = PumpModel(
        name=name,
        kind=field["kind"].choice(KINDS, "kind of pump") or "centrifugal",
        speed=speed or 0.0,
        curves=curves,
        impeller=field["impeller"].quantity(Dimension.LENGTH, "20 mm", "10 m"),
        eyes=field["eyes"].integer(1, 2) or 1,
        stages=field["stages"].integer(1, 500) or 1,
        cavitation_coefficient=given(
            field["cavitation_coefficient"].number(300, 3000), PumpModel.cavitation_coefficient
        ),
    )
    if not speed or not curves:
        return None
    if model.specific_speed > MAX_SPECIFIC_SPEED:
        field.error(
            f"speed, flow and head give a specific speed of {model.specific_speed:.0f}, which no "
            "pump has. Check the unit of the flow."
        )
        return None
    return model


def _curves(field: Field) -> tuple[Curve, ...]:
    """Empty if any of them is wrong."""
    if bool(field["curve"]) == bool(field["curves"]):
        field.error('give "curve", or else "curves" with one curve for each blade angle.')
        return ()
    if field["curve"]:
        curve = read_curve(field["curve"])
        return (curve,) if curve else ()
    entries = field["curves"].entries()
    by_angle: dict[float, Curve] = {}
    for text, entry in entries.items():
        try:
            angle = parse_quantity(text, Dimension.ANGLE)
            if angle in by_angle:
                raise NasosError("this blade angle has a curve already.")
        except NasosError as error:
            entry.error(str(error))
            continue
        if curve := read_curve(entry, angle):
            by_angle[angle] = curve
    if not entries:
        field["curves"].error("no curve is given.")
    complete = len(by_angle) == len(entries)
    return tuple(by_angle[angle] for angle in sorted(by_angle)) if complete else ()
