"""Field tests on the terminal."""

import textwrap
from collections.abc import Iterator, Sequence

from api.field_test_models import Calibration, Point, Result
from nasos.terminal.tables import print_table, to_the_minute
from plant.language import numeral

WIDTH = 80


def print_tests(results: Sequence[Result]) -> None:
    if not results:
        print("There are no field tests.")
        return
    headings = "Id", "Unit", "Date", "Points", "Head\n%", "Power\n%", "Efficiency\n%", "Holds until"
    print_table("Field tests, against the catalogue", headings, map(_summary, results))


def print_test(result: Result) -> None:
    name = "Dry run" if result.id is None else f"Field test {result.id}"
    headings = ["Point", "Flow\nl/s"]
    for quantity, unit in (("Head", "m"), ("Shaft", "kW"), ("Efficiency", "%")):
        headings += [f"{quantity}\n{unit}", f"Curve\n{unit}"]
    print_table(
        f"{name} of {result.unit}, {_when(result.time)}, at the curve's speed",
        headings,
        [_row(place, point) for place, point in enumerate(result.points, 1)],
    )
    print()
    for line in _findings(result):
        print(textwrap.fill(line, WIDTH, subsequent_indent="  ", break_on_hyphens=False))


def _summary(result: Result) -> list[str]:
    own, used = result.calibration, sum(point.used for point in result.points)
    shares = (own.head_percent, own.power_percent, own.efficiency_percent) if own else [None] * 3
    until = "refused" if own is None else (own.until or "now")[:10]
    return [
        *(str(result.id), result.unit, result.time[:10], f"{used}/{len(result.points)}"),
        *(numeral(share, 1) for share in shares),
        "replaced" if own and own.until == own.since else until,
    ]


def _row(place: int, point: Point) -> list[str]:
    cells = [f"{place}{' *' * bool(point.remark)}"]
    cells.append(numeral(point.flow_m3s and 1000 * point.flow_m3s, 1))
    for key, decimals in (("head_m", 2), ("shaft_power_kw", 1), ("efficiency_percent", 1)):
        cells += [numeral(getattr(own, key), decimals) for own in (point.measured, point.catalogue)]
    return cells


def _findings(result: Result) -> Iterator[str]:
    for place, point in enumerate(result.points, 1):
        if point.remark:
            yield f"* Point {place} is left out: {point.remark}."
    if taken := dict.fromkeys(signal for point in result.points for signal in point.from_history):
        yield f"From the history: {', '.join(taken)}."
    if result.removed:
        yield f"It was removed on {_when(result.removed)}, and calibrates nothing."
    elif result.calibration:
        yield from _on_calibration(result.calibration)
    elif result.id is not None:
        yield f"It calibrates nothing: {result.refusal}"
    errors = result.flow_error_percent
    told = {"catalogue": errors.catalogue, "corrected curves": errors.curves}
    if listed := _listed(told | {"energy balance": errors.energy_balance}, "{:.1f} %"):
        yield f"Error of the flow at a point left out of the fit: {listed}."
    yield from result.notes
    if result.note:
        yield f"Note: {result.note}"


def _on_calibration(own: Calibration) -> Iterator[str]:
    shares = {"head": own.head_percent, "power": own.power_percent}
    shares |= {"efficiency": own.efficiency_percent}
    yield f"Of the catalogue's: {_listed(shares, '{:.1f} %')}."
    added = {"suction": own.added_suction_resistance_s2m5}
    added |= {"discharge": own.added_discharge_resistance_s2m5}
    if listed := _listed(added, "{:+.3g} s2/m5"):
        yield f"Resistance beyond the stated one: {listed}."
    if own.until == own.since:
        yield "A test of the same time, added later, replaces it."
    else:
        method = "corrected curves" if own.method == "curves" else "energy balance"
        end = f"to {_when(own.until)}" if own.until else "on"
        yield f"The flow estimate takes the {method} from {_when(own.since)} {end}."


def _listed(values: dict[str, float | None], form: str) -> str:
    return ", ".join(f"{name} {form.format(v)}" for name, v in values.items() if v is not None)


def _when(moment: str) -> str:
    return to_the_minute(moment).removesuffix(" 00:00")
