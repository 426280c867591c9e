"""An operating point on the terminal."""

from analytics.duty import Duty
from nasos.terminal.tables import print_table
from plant.language import numeral


def print_duty(duty: Duty) -> None:
    rows = [
        (
            key,
            numeral(unit.speed_rpm, 0),
            numeral(1000 * unit.flow_m3s, 1),
            numeral(unit.head_m, 2),
            numeral(unit.efficiency_percent, 1),
            numeral(unit.shaft_power_kw, 1),
            numeral(unit.input_power_kw, 1),
            numeral(unit.npsh_required_m, 2),
        )
        for key, unit in duty.units.items()
    ]
    headings = "Unit", "Speed rpm", "Flow l/s", "Head m", "Efficiency %", "Shaft kW", "Input kW"
    print_table(
        f"{1000 * duty.flow_m3s:,.1f} l/s against a lift of {duty.lift_m:g} m",
        [heading.replace(" ", "\n") for heading in (*headings, "NPSHr m")],
        rows,
    )
    for key, unit in duty.units.items():
        for note in unit.notes:
            print(f"{key}: {note}.")
