"""Advice on the terminal."""

from collections.abc import Mapping
from datetime import datetime

from api.advice_models import AdviceForDay, AdviceNow, Choice, StationDay, UnitState
from api.advice_now import units_text
from nasos.terminal.tables import print_table
from plant.language import moment_text, numeral, say, say_as
from plant.words import unit_text


def print_advice(advice: AdviceNow | AdviceForDay) -> None:
    if isinstance(advice, AdviceNow):
        _print_now(advice)
    else:
        _print_day(advice)
    for note in advice.notes:
        print(note)


def _heading(name: str, unit: str) -> str:
    return f"{name}\n{unit_text(unit)}"


def _print_now(advice: AdviceNow) -> None:
    def cells(choice: Choice) -> list[str]:
        return [
            numeral(choice.flow_m3s, 3),
            numeral(choice.input_power_kw, 1),
            numeral(choice.specific_energy_kwh_per_1000m3, 1),
            numeral(choice.cost_per_hour, _decimals(choice.cost_per_hour)),
        ]

    if advice.options:
        running = [advice.running] if advice.running else []
        print_table(
            say(
                "{station}: {flow} m³/s against a lift of {lift} m",
                station=advice.station,
                flow=numeral(advice.required_flow_m3s, 3),
                lift=numeral(advice.lift_m, 2),
            ),
            [
                say_as("advice", "Units"),
                _heading(say_as("advice", "Flow"), "m3/s"),
                _heading(say_as("advice", "Power"), "kW"),
                _heading(say_as("advice", "Energy"), "kWh/1000m3"),
                _heading(say_as("advice", "Cost"), f"{advice.currency}/h"),
                _heading(say_as("advice", "Saving"), "%"),
            ],
            [
                (say("Now: {units}", units=units_text(own.units)), *cells(own), "")
                for own in running
            ],
            [
                (units_text(o.units) or "-", *cells(o), numeral(o.saving_percent, 1))
                for o in advice.options
            ],
        )
        print()
    if advice.verdict in ("keep", "change"):
        print(advice.summary)
    _print_left_out(advice.units)


def _print_day(advice: AdviceForDay) -> None:
    for key, day in advice.stations.items():
        _print_station(advice, key, day)
        print()
    total, decimals = advice.total, _decimals(advice.total.cost)
    if total.cost is not None:
        print(
            say(
                "The cost is {cost} {currency}. Pumping the same water evenly would cost {steady}.",
                cost=numeral(total.cost, decimals),
                currency=advice.currency,
                steady=numeral(total.steady_cost, decimals),
            )
        )


def _print_station(advice: AdviceForDay, key: str, day: StationDay) -> None:
    def clock(moment: str) -> str:
        return "24:00" if moment == advice.end else moment[11:16]

    decimals = _decimals(day.cost)
    print_table(
        say(
            "{station}: from {start}, against a lift of {lift} m",
            station=key,
            start=moment_text(datetime.fromisoformat(advice.start)),
            lift=numeral(day.lift_m, 2),
        ),
        [
            "",
            say_as("advice", "Units"),
            _heading(say_as("advice", "Flow"), "m3/s"),
            _heading(say_as("advice", "Volume"), "m3"),
            _heading(say_as("advice", "Energy"), "kWh"),
            _heading(say_as("advice", "Cost"), advice.currency),
        ],
        [
            (
                f"{clock(run.start)}-{clock(run.end)}",
                units_text(run.settings),
                numeral(run.flow_m3s, 3),
                numeral(run.volume_m3),
                numeral(run.energy_kwh),
                numeral(run.cost, decimals),
            )
            for run in day.schedule
        ],
        [
            (
                say_as("advice", "Total"),
                "",
                "",
                numeral(day.volume_m3),
                numeral(day.energy_kwh),
                numeral(day.cost, decimals),
            )
        ],
    )
    hours = (f"{unit} {numeral(own.run_hours, 1)}" for unit, own in day.units.items())
    print(say("Run hours: {hours}.", hours="; ".join(hours)))
    _print_left_out(day.units)
    if day.pool:
        levels = [point.level_m for point in day.pool.levels]
        print(
            say(
                "Its pool stays between {least} m and {most} m.",
                least=numeral(min(levels), 2),
                most=numeral(max(levels), 2),
            )
        )


def _print_left_out(units: Mapping[str, UnitState]) -> None:
    for key, unit in units.items():
        if unit.unavailable:
            print(say("{unit} is left out. {reason}", unit=key, reason=unit.unavailable))


def _decimals(money: float | None) -> int:
    return 2 if abs(money or 0) < 10_000 else 0
