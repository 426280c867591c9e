"""What the topics on transients take: a main, from options and from the site file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from analytics.calc.ranges import ALTITUDE, DIAMETER, HEAD, LENGTH
from analytics.calc.rotors import INERTIA
from nasos.commands.calc.inputs import Place, given, needed, quantity
from nasos.commands.typed import parsed
from plant.errors import NasosError, quoted, suggestion
from plant.site import Main, Unit, air_pressure_at
from plant.surge import MATERIALS
from plant.units import Dimension

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Record = TypeVar("Record", bound="DataclassInstance")

Length = Annotated[float | None, quantity(Dimension.LENGTH, "Of the main, as in 1000m.")]
Diameter = Annotated[float | None, quantity(Dimension.LENGTH, "Inside, as in 800mm.")]
Wall = Annotated[float | None, quantity(Dimension.LENGTH, "Its thickness, as in 10mm.")]
MaterialName = Annotated[str | None, typer.Option(help=f"One of {', '.join(MATERIALS)}.")]
Modulus = Annotated[float | None, quantity(Dimension.PRESSURE, "The wall's, as in 206000MPa.")]
WaveSpeed = Annotated[float | None, quantity(Dimension.VELOCITY, "In place of the wall's figures.")]
Rating = Annotated[float | None, quantity(Dimension.PRESSURE, "What the main may bear.")]
Flow = Annotated[float | None, quantity(Dimension.FLOW, "In the main, before the event.")]
ClosingTime = Annotated[float, quantity(Dimension.TIME, "Of the valve. Default: at once.")]
Speed = Annotated[float | None, quantity(Dimension.ROTATION, "Of a unit, as in 1450rpm.")]
Inertia = Annotated[float | None, quantity(Dimension.INERTIA, "Of one unit, as in 40kg*m2.")]
FlywheelMoment = Annotated[float | None, quantity(Dimension.INERTIA, "GD²: 4 times the inertia.")]
UnitKeys = Annotated[
    str | None, typer.Option("--units", help="Those that run. Default: all on the main.")
]


@dataclass(frozen=True)
class Chosen:
    """A main and the units that run on it. Without a site, it is a bare main with none."""

    place: Place
    main: Main
    units: list[Unit]

    @staticmethod
    def of(place: Place, main: str | None, keys: str | None) -> "Chosen":
        if (station := place.station) is None:
            if main is not None or keys is not None:
                raise NasosError("--main and --units need --site.")
            return Chosen(place, Main("the main"), [])
        named = [station.unit(key) for key in listed(keys or "")]
        line = named[0].main if named and main is None else None
        line = line or place.main(main)
        if any(unit.main != line for unit in named):
            raise NasosError(f"--units: not all of them are on the main {line.name}.")
        return Chosen(place, line, named or [u for u in station.units.values() if u.main == line])

    def air_pressure(self, altitude: float | None) -> float:
        ALTITUDE.check(altitude=altitude)
        return air_pressure_at(self.place.altitude(altitude))

    def duty(self, lift: float, speed: float | None = None) -> dict[str, tuple[float, float]]:
        """The flow and head of each unit, on the main as the options have changed it."""
        from analytics.duty import Combination

        HEAD.check(lift=lift)
        if self.place.station is None or not all(unit.model for unit in self.units):
            raise NasosError("give --flow, or a --site whose units have a model.")
        units = {
            unit.key: replace(unit, main=self.main, blade_angle=unit.usual_blade_angle)
            for unit in self.units
        }
        together = Combination(
            replace(self.place.station, units=units),
            list(units),
            temperature=self.place.temperature(),
            sediment=self.place.sediment,
        )
        found = together.at_speeds(lift, {} if speed is None else dict.fromkeys(units, speed))
        if not found.flow_m3s:
            raise NasosError(f"these units deliver nothing against a lift of {lift:g} m.")
        return {key: (own.flow_m3s, own.head_m) for key, own in found.units.items()}


def listed(text: str) -> list[str]:
    return list(dict.fromkeys(key.strip() for key in text.split(",") if key.strip()))


def rebuilt(
    main: Main,
    length: float | None,
    diameter: float | None,
    material: str | None = None,
    **others: float | None,
) -> Main:
    """With what the options give in place of what the site file does."""
    LENGTH.check(length=length)
    DIAMETER.check(diameter=diameter)
    if length and len(main.pipes) > 1:
        raise NasosError(f"--length: {main.name} has several pipes, each with its own.")
    if material is not None and material not in MATERIALS:
        raise NasosError(f"no material {quoted(material)}.{suggestion(material, MATERIALS)}")
    sections, sizes = main.pipeline.sections, {"length": length, "diameter": diameter}
    if material or others.get("wall") is not None or others.get("modulus") is not None:
        sections = tuple(replace(one, wave_speed=None) for one in sections)
    if material:
        modulus = MATERIALS[material].modulus
        sections = tuple(replace(one, material=material, modulus=modulus) for one in sections)
    sections = tuple(changed(one, **sizes, **others) for one in sections)
    pipes = tuple(changed(pipe, **sizes) for pipe in main.pipes)
    return replace(main, pipes=pipes, pipeline=replace(main.pipeline, sections=sections))


def changed(record: Record, **options: float | None) -> Record:
    """With those of the options that are given."""
    return replace(record, **given(**options))


def inertia_of(inertia: float | None, gd2: float | None) -> float | None:
    if inertia is not None and gd2 is not None:
        raise NasosError("give --inertia or --gd2, but not both.")
    INERTIA.check(inertia=inertia, flywheel_moment=gd2)
    return inertia if gd2 is None else gd2 / 4


def profile_of(text: str) -> tuple[tuple[float, float], ...]:
    """From 0m:320m,400m:355m."""
    points = []
    for point in text.split(","):
        distance, colon, level = point.partition(":")
        if not colon:
            raise NasosError(f"--profile: write each point as distance:level, not {quoted(point)}.")
        points.append(
            (
                parsed("--profile", distance, Dimension.LENGTH),
                parsed("--profile", level, Dimension.LENGTH),
            )
        )
    return tuple(points)


@contextmanager
def asking() -> Iterator[None]:
    """Refuses with the options that stand for keys which the site file lacks."""
    from analytics.transients.of_site import Lacking

    try:
        yield
    except Lacking as lacking:
        options = {"model": "--speed", "motor.speed": "--speed"}
        names = dict.fromkeys(options.get(k, f"--{k.replace('_', '-')}") for k in lacking.keys)
        needed(" or ".join(names), key=" or ".join(lacking.keys))
