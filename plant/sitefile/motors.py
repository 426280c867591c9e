"""A unit's `motor` section."""

from plant.errors import NasosError
from plant.motors import at_the_shaft
from plant.pumps import PumpModel
from plant.site import Motor
from plant.sitefile.curve_checks import contradictions
from plant.sitefile.fields import Field, given
from plant.units import Dimension, parse_quantity


def read_efficiency(field: Field) -> float | None:
    return field.quantity(Dimension.RATIO, "20 %", "100 %")


def read_motor(field: Field) -> Motor:
    field.keys(optional="kind rated_power rated_current efficiency speed frequency")
    kind = field["kind"].choice(("induction", "synchronous"), "kind of motor")
    has_table = field["efficiency"].is_mapping
    if has_table and not field["rated_power"]:
        field.error('a table of efficiency by load needs "rated_power".')
    return Motor(
        rated_power=field["rated_power"].quantity(Dimension.POWER, "10 W", "500 MW"),
        efficiency=None if has_table else read_efficiency(field["efficiency"]),
        efficiency_by_load=_efficiency_table(field["efficiency"]) if has_table else (),
        speed=field["speed"].quantity(Dimension.ROTATION, "30 rpm", "30000 rpm"),
        frequency=given(
            field["frequency"].quantity(Dimension.FREQUENCY, "10 Hz", "500 Hz"), Motor.frequency
        ),
        rated_current=field["rated_current"].quantity(Dimension.CURRENT, "0.1 A", "50 kA"),
        is_synchronous=kind == "synchronous",
    )


def _efficiency_table(field: Field) -> tuple[tuple[float, float], ...]:
    table = {}
    for text, entry in field.entries().items():
        try:
            load = parse_quantity(text, Dimension.RATIO)
            if not 0 < load <= 1.5:
                raise NasosError("a load must be above 0 % and at most 150 %.")
            if load in table:
                raise NasosError("this load has an efficiency already.")
            if not entry:
                raise NasosError("the efficiency is missing.")
            table[load] = read_efficiency(entry) or 1.0
        except NasosError as error:
            entry.error(str(error))
    rows = sorted(table.items())
    inputs = [load / efficiency for load, efficiency in rows]
    if inputs != sorted(set(inputs)):
        field.error("by this table the motor would draw less power at a higher load.")
    return tuple(rows)


def driven_by(field: Field, model: PumpModel, motor: Motor) -> tuple[PumpModel, Motor]:
    if motor.efficiency_by_load and not motor.rated_power:  # reported already
        return model, motor
    driven, motor = at_the_shaft(model, motor)
    if driven is not model and any(any(contradictions(curve)) for curve in driven.curves):
        field["efficiency"].error(
            f"these losses leave too little of the electrical power of {model.name} to lift its "
            "water. Check the motor's figures."
        )
        return model, motor
    return driven, motor
