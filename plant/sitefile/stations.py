"""The `stations` section: mains and units."""

from collections.abc import Mapping

from plant.pumps import PumpModel
from plant.signals import UNIT_MEASURED, kind_of
from plant.site import Branch, Main, Pipe, Station, Unit
from plant.sitefile import accounting, operation, surge
from plant.sitefile.dates import parse_date
from plant.sitefile.fields import Field, given
from plant.sitefile.meters import read_meter
from plant.sitefile.motors import driven_by, read_efficiency, read_motor
from plant.sitefile.wear import read_wear
from plant.tariffs import Tariff
from plant.units import Dimension

Models = Mapping[str, PumpModel | None]  # None for a model whose own errors are reported


def read_stations(field: Field, models: Models, tariffs: dict[str, Tariff]) -> dict[str, Station]:
    entries = field.named_entries()
    stations = {
        key: _station(key, entry, entries, models, tariffs) for key, entry in entries.items()
    }
    for key, station in stations.items():
        passed = set()
        while station.feeds and station.key not in passed:
            passed.add(station.key)
            station = stations[station.feeds]
        if passed and station.key == key:
            entries[key]["feeds"].error("the cascade leads back to this station.")
    return stations


def _station(
    key: str, field: Field, all_keys: dict[str, Field], models: Models, tariffs: dict[str, Tariff]
) -> Station:
    field.keys(
        optional="name altitude design_lift grain_size tariff feeds flow_meter mains units "
        f"pump_alarms {accounting.STATION_KEYS} {operation.STATION_KEYS}"
    )
    mains = {name: _main(name, entry) for name, entry in field["mains"].named_entries().items()}
    units = field["units"].named_entries()
    return Station(
        key=key,
        name=field["name"].text() or key,
        units={name: _unit(key, name, entry, models, mains) for name, entry in units.items()},
        altitude=field["altitude"].quantity(Dimension.LENGTH, "-500 m", "6000 m") or 0.0,
        design_lift=field["design_lift"].quantity(Dimension.LENGTH, "0 m", "3000 m"),
        tariff=field["tariff"].lookup(tariffs, "tariff"),
        feeds=field["feeds"].choice(all_keys, "station"),
        flow_meter=read_meter(field["flow_meter"]),
        grain_size=given(
            field["grain_size"].quantity(Dimension.LENGTH, "1 um", "2 mm"), Station.grain_size
        ),
        accounting=accounting.read_accounting(field),
        operation=operation.read_station_operation(field),
    )


def _resistance(field: Field) -> float:
    return field.quantity(Dimension.RESISTANCE, "0 s2/m5", "1e12 s2/m5") or 0.0


def _diameter(field: Field) -> float | None:
    return field.quantity(Dimension.LENGTH, "10 mm", "10 m")


def _main(name: str, field: Field) -> Main:
    field.keys(optional=f"resistance pipes {surge.MAIN_KEYS}")
    if not field["resistance"] and not field["pipes"]:
        field.error('give "resistance" or "pipes".')
    pipes = []
    for item in field["pipes"].items():
        item.keys(required="length diameter roughness", optional=f"minor_loss {surge.PIPE_KEYS}")
        pipes.append(
            Pipe(
                length=item["length"].quantity(Dimension.LENGTH, "0 m", "1000 km") or 0.0,
                diameter=_diameter(item["diameter"]) or 1.0,
                roughness=item["roughness"].quantity(Dimension.LENGTH, "0 mm", "50 mm") or 0.0,
                minor_loss=item["minor_loss"].number(0, 10_000) or 0.0,
            )
        )
    return Main(name, _resistance(field["resistance"]), tuple(pipes), surge.read_pipeline(field))


def _unit(station: str, key: str, field: Field, models: Models, mains: dict[str, Main]) -> Unit:
    field.keys(
        optional="name model main resistance axis_level suction discharge motor drive impeller "
        "blade_angle shaft rubber_bearings pump_alarms wear overhaul_cost last_overhaul flow_meter"
        f" {operation.UNIT_KEYS} {surge.UNIT_KEYS}"
    )
    field["suction"].keys(optional="diameter gauge_height resistance")
    field["discharge"].keys(optional="diameter gauge_height")
    if field["drive"]:
        field["drive"].keys(required="efficiency")
    if mains and not field["main"]:
        field.warn('the unit names no "main", so it is taken to have a pipe of its own.')
    model = field["model"].lookup(models, "pump model")
    motor = read_motor(field["motor"])
    if model:
        model, motor = driven_by(field["motor"], model, motor)
    if field["wear"] and not field["model"]:
        field["wear"].error('the unit needs a "model" too.')
    diameter_ratio = _diameter_ratio(field["impeller"], model)
    unit = Unit(
        station=station,
        key=key,
        name=field["name"].text() or key,
        model=model,
        main=field["main"].lookup(mains, "main"),
        axis_level=field["axis_level"].quantity(Dimension.LENGTH, "-3000 m", "6000 m"),
        suction=_branch(field["suction"], field["suction"]["resistance"]),
        discharge=_branch(field["discharge"], field["resistance"]),
        motor=motor,
        drive_efficiency=read_efficiency(field["drive"]["efficiency"]),
        diameter_ratio=diameter_ratio,
        blade_angle=_blade_angle(field["blade_angle"], model),
        flow_meter=read_meter(field["flow_meter"]),
        wear=read_wear(field["wear"], model, diameter_ratio),
        overhaul_cost=field["overhaul_cost"].number(1, 1e15),
        last_overhaul=field["last_overhaul"].parsed(parse_date),
        is_vertical=_is_vertical(field["shaft"], model),
        rubber_bearings=tuple(filter(None, map(_bearing, field["rubber_bearings"].items()))),
        operation=operation.read_unit_operation(field, model),
        rotor=surge.read_rotor(field),
    )
    if model:
        _check_sizes(field, unit, model)
    return unit


def _is_vertical(field: Field, model: PumpModel | None) -> bool:
    shaft = field.choice(("horizontal", "vertical"), "position of a shaft")
    return shaft == "vertical" if shaft else model is not None and model.kind != "centrifugal"


def _bearing(field: Field) -> str | None:
    signal = field.text()
    if signal is None or kind_of(signal, UNIT_MEASURED) == "bearing_temperature":
        return signal
    field.error('name the bearing\'s signal, such as "bearing_temperature_lower".')
    return None


def _branch(field: Field, resistance: Field) -> Branch:
    height = field["gauge_height"].quantity(Dimension.LENGTH, "-100 m", "1000 m")
    return Branch(_diameter(field["diameter"]), height or 0.0, _resistance(resistance))


def _diameter_ratio(field: Field, model: PumpModel | None) -> float:
    impeller = _diameter(field)
    if not impeller or not model:
        return 1.0
    if not model.impeller:
        field.error(f'give the full "impeller" diameter under pump_models.{model.name} too.')
        return 1.0
    ratio = impeller / model.impeller
    if not 0.7 <= ratio <= 1 + 1e-9:
        field.error(f"this is {ratio:.0%} of the model's impeller. A trim leaves 70% to 100%.")
    elif 1 - ratio > model.allowed_trim + 1e-9:
        field.warn(
            f"a trim of {1 - ratio:.0%} is more than the {model.allowed_trim:.0%} allowed at this "
            "specific speed, so the scaled curve is less certain."
        )
    return ratio


def _blade_angle(field: Field, model: PumpModel | None) -> float | None:
    if not model or len(model.curves) == 1:
        return field.quantity(Dimension.ANGLE, "-90 deg", "90 deg")
    least, most = model.curves[0].blade_angle, model.curves[-1].blade_angle
    return field.quantity(Dimension.ANGLE, f"{least:g} deg", f"{most:g} deg")


def _check_sizes(field: Field, unit: Unit, model: PumpModel) -> None:
    """A motor or a pipe that is far too small for the pump points to a wrong unit."""
    curve = model.middle_curve
    scale = unit.diameter_ratio * (unit.motor.speed or model.speed) / model.speed
    needed = curve.hydraulic_power[curve.best_point] * scale**3
    if unit.motor.rated_power and needed > unit.motor.rated_power:
        rating = field["motor"]["rated_power"]
        report = rating.error if needed > 3 * unit.motor.rated_power else rating.warn
        report(f"at its best point the pump gives the water {needed / 1000:.0f} kW, which is more.")
    for side, branch in (("suction", unit.suction), ("discharge", unit.discharge)):
        if branch.diameter:
            velocity = curve.flow[curve.best_point] * scale / (0.785 * branch.diameter**2)
            if velocity > 15:
                place = field[side]["diameter"]
                report = place.error if velocity > 50 else place.warn
                report(f"at the pump's best point the water would pass at {velocity:.0f} m/s.")
