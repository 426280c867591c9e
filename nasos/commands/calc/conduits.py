"""Pipes as they are typed: by options of their own, or as a list of keys."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from analytics.calc.friction import Conduit, Formula
from nasos.commands.calc.inputs import number, quantity
from nasos.commands.typed import pairs, parsed
from plant.errors import NasosError, quoted, suggestion
from plant.units import Dimension

EXAMPLE = "length=310m,diameter=450mm,roughness=0.5mm"
KEYS = {
    "length": Dimension.LENGTH,
    "diameter": Dimension.LENGTH,
    "roughness": Dimension.LENGTH,
    "manning": Dimension.NUMBER,
    "friction": Dimension.NUMBER,
    "minor_loss": Dimension.NUMBER,
    "minor_share": Dimension.RATIO,
    "resistance": Dimension.RESISTANCE,
}
WALLS = "roughness", "manning", "friction"

Length = Annotated[float | None, quantity(Dimension.LENGTH, "Of the pipe, as in 310m.")]
Diameter = Annotated[float | None, quantity(Dimension.LENGTH, "Inside, as in 450mm.")]
Roughness = Annotated[float | None, quantity(Dimension.LENGTH, "Of the wall, as in 0.5mm.")]
Manning = Annotated[float | None, number("Or Manning's n, as in 0.012.")]
Friction = Annotated[float | None, number("Or Darcy's friction factor, as in 0.02.")]
MinorLoss = Annotated[float | None, number("The sum of the fittings' loss coefficients.")]
MinorShare = Annotated[
    float | None, quantity(Dimension.RATIO, "The fittings as a share of the friction, as in 10%.")
]
FrictionFormula = Annotated[Formula, typer.Option(help="Of the friction factor, for a roughness.")]


def described_pipe(text: str, shared: dict[str, Any]) -> Conduit:
    """What it leaves out comes from the `shared` options, unless it is a bare resistance."""
    own: dict[str, Any] = {}
    for written, value in pairs("--pipe", [text], "key", EXAMPLE).items():
        if (key := written.replace("-", "_")) not in KEYS:
            raise NasosError(f"--pipe: unknown key {quoted(written)}.{suggestion(key, KEYS)}")
        own[key] = parsed(f"--pipe {key}", value, KEYS[key])
    if own.keys() & WALLS:
        shared = {key: value for key, value in shared.items() if key not in WALLS}
    try:
        return Conduit(**(shared if own.keys() != {"resistance"} else {}) | own)
    except NasosError as error:
        raise NasosError(f"--pipe {quoted(text)}: {error}") from None


def overruled(pipe: Conduit, options: dict[str, Any]) -> Conduit:
    """A pipe of the site file, with what the options state in its place."""
    cleared: dict[str, Any] = dict.fromkeys(WALLS if options.keys() & WALLS else ())
    return replace(pipe, **cleared | options) if pipe.diameter else pipe
