"""`nasos calc network`, and the file that describes one."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from analytics.calc.friction import Conduit, Formula
from nasos.commands.calc.conduits import KEYS, FrictionFormula
from nasos.commands.calc.inputs import Place, PlotOption, SiteOption, StationOption, Temperature
from nasos.commands.calc.plots import INK, LIMIT, WATER, drawing
from nasos.commands.calc.results import show
from nasos.commands.options import Format
from plant.errors import NasosError, PlacedError
from plant.files import decode_text, read_bytes
from plant.motors import at_the_shaft
from plant.site import Motor, Unit
from plant.sitefile.document import Report, parse
from plant.sitefile.fields import Field
from plant.sitefile.models import read_model
from plant.units import Dimension, parse_quantity

if TYPE_CHECKING:
    from analytics.calc.network import Link, NetworkFlows

app = typer.Typer()

MAX_BYTES = 1_000_000


@dataclass(frozen=True)
class _Network:
    links: list["Link"]
    nodes: dict[str, dict[str, float]]  # by the keywords of `solve_network`


@app.command()
def network(
    file: Annotated[Path, typer.Argument(help="YAML, with levels, outlets, pumps and pipes.")],
    formula: FrictionFormula = "altshul",
    temperature: Temperature = None,
    site: SiteOption = None,
    station: StationOption = None,
    plot: PlotOption = None,
    format: Format = "table",
) -> None:
    """The flows of branched pipes, and of pumps that feed outlets at several levels."""
    from analytics.calc.network import solve_network

    place = Place.of(site, station)
    read, warmth = _read(file, place, formula), place.temperature(temperature)
    try:
        found = solve_network(read.links, **read.nodes, temperature=warmth, sediment=place.sediment)
    except NasosError as error:
        raise NasosError(f"{file}: {error}") from None
    title = f"Flows of {file.name}"
    if plot:
        _draw(plot, title, read, found)
    show(title, found, format)


def _read(path: Path, place: Place, formula: Formula) -> _Network:
    from analytics.calc.network import Link

    report = Report(str(path))
    root = Field(parse(decode_text(read_bytes(path, MAX_BYTES)), report), "", report)
    root.keys(required="levels pipes", optional="outlets junctions pumps pump_models")
    models = {name: read_model(name, own) for name, own in root["pump_models"].entries().items()}
    models = {**(place.site.pump_models if place.site else {}), **models}
    links = []
    for name, field in root["pumps"].entries().items():
        field.keys(required="from to", optional="unit model speed blade_angle")
        if bool(field["unit"]) == bool(field["model"]):
            field.error('give either "unit" or "model".')
        if field["unit"] and not place.station:
            field["unit"].error("a unit needs --site.")
        unit = field["unit"].lookup(place.station.units, "unit") if place.station else None
        if model := field["model"].lookup(models, "pump model"):
            model, motor = at_the_shaft(model, Motor())
            unit = Unit("", name, name, model, motor=motor)
        speed, angle = (
            _value(field["speed"], Dimension.ROTATION),
            _value(field["blade_angle"], Dimension.ANGLE),
        )
        if unit:
            unit = unit if angle is None else replace(unit, blade_angle=angle)
            links.append(Link(name, *_ends(field), unit, speed=speed))
    for name, field in root["pipes"].entries().items():
        field.keys(required="from to", optional=f"check_valve {' '.join(KEYS)}")
        own: dict[str, Any] = {k: _value(field[k], kind) for k, kind in KEYS.items() if field[k]}
        try:
            if not own:
                raise NasosError('give "length" and "diameter", or "resistance".')
            if None not in own.values():
                pipe = Conduit(**own, formula=formula)
                links.append(Link(name, *_ends(field), pipe, field["check_valve"].flag()))
        except NasosError as error:
            field.error(str(error))
    junctions = root["junctions"].entries()
    for field in junctions.values():
        field.keys(optional="draw elevation")
    nodes = {
        "levels": _values(root["levels"].entries(), Dimension.LENGTH, required=True),
        "outlets": _values(root["outlets"].entries(), Dimension.LENGTH, required=True),
        "draws": _values({k: own["draw"] for k, own in junctions.items()}, Dimension.FLOW),
        "elevations": _values(
            {k: own["elevation"] for k, own in junctions.items()}, Dimension.LENGTH
        ),
    }
    if report.errors:
        raise PlacedError("\n".join(sorted(report.errors, key=report.errors.__getitem__)[:100]))
    return _Network(links, nodes)


def _ends(field: Field) -> tuple[str, str]:
    return field["from"].text() or "", field["to"].text() or ""


def _value(field: Field, dimension: Dimension) -> float | None:
    return field.parsed(lambda text: parse_quantity(text, dimension))


def _values(
    fields: dict[str, Field], dimension: Dimension, required: bool = False
) -> dict[str, float]:
    for field in fields.values():
        if required and not field:
            field.error("the level is missing.")
    values = {name: _value(field, dimension) for name, field in fields.items()}
    return {name: value for name, value in values.items() if value is not None}


def _draw(path: Path, title: str, read: _Network, found: "NetworkFlows") -> None:
    """The head of each node, by how many links it lies from a source."""
    head = {node.node: node.head_m for node in found.nodes}
    flow = {own.pump: own.flow_m3s for own in found.pumps}
    flow |= {own.pipe: own.flow_m3s for own in found.pipes}
    fixed = read.nodes["levels"] | read.nodes["outlets"]
    step = {min(found.nodes, key=lambda node: (node.node not in fixed, node.outflow_m3s)).node: 0}
    while len(step) < len(head):
        ends = [pair for own in read.links for pair in ((own.start, own.end), (own.end, own.start))]
        beyond = {far: step[near] + 1 for near, far in ends if near in step and far not in step}
        step |= beyond or {next(node for node in head if node not in step): 0}
    with drawing(path, title) as (axes,):
        labels: dict[tuple[str, str], list[str]] = {}
        for link in read.links:
            labels.setdefault((link.start, link.end), []).append(
                f"{link.name} {abs(flow[link.name]):.3g}"
            )
            colour = WATER if isinstance(link.part, Conduit) else LIMIT
            start, end = ((step[node], head[node]) for node in (link.start, link.end))
            start, end = (start, end) if flow[link.name] >= 0 else (end, start)
            style = (
                {"arrowstyle": "-|>"} if flow[link.name] else {"arrowstyle": "-", "linestyle": ":"}
            )
            axes.annotate("", end, start, arrowprops=style | {"color": colour})
        for pair, lines in labels.items():
            x, y = (sum(values[node] for node in pair) / 2 for values in (step, head))
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            axes.text(x, y, "\n".join(lines), ha="center", va="center", size=8, bbox=box)
        for node, level in head.items():
            axes.plot(step[node], level, "s" if node in fixed else "o", color=INK)
            where = step[node], level
            axes.annotate(
                f"{node} {level:.1f}",
                where,
                (6, 5 if step[node] else -11),
                textcoords="offset points",
                size=9,
            )
        axes.set(xlabel="Links from the source; flows are in m³/s", ylabel="Head, m")
        axes.set(xticks=[], xlim=(-0.2, max(step.values()) + 0.6))
        axes.margins(y=0.1)
