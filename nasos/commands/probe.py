"""`nasos probe`."""

import asyncio
import json
import logging
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated

import typer

from nasos.commands.options import Format, SiteFile, load
from plant.devices.modbus import ModbusDevice
from plant.errors import NasosError, quoted, suggestion

if TYPE_CHECKING:
    from collector.modbus.probe import Finding

app = typer.Typer()


@app.command()
def probe(
    site: SiteFile,
    device: Annotated[str, typer.Argument(metavar="DEVICE", help="Its key in the site file.")],
    format: Format = "table",
) -> None:
    """Read a Modbus device once, and show its raw words beside their values."""
    from collector.faults import log
    from collector.modbus.probe import probe_device
    from collector.modbus.wires import NoAnswer
    from nasos.process import new_loop

    loaded = load(site)
    if device not in loaded.devices:
        raise NasosError(f"no device {quoted(device)}.{suggestion(device, loaded.devices)}")
    found = loaded.devices[device]
    if not isinstance(found, ModbusDevice):
        raise NasosError(
            f'only Modbus devices are probed. "nasos run" shows the values of {device}.'
        )
    log.addHandler(logging.NullHandler())  # the table says what the log would
    try:
        with asyncio.Runner(loop_factory=new_loop) as runner:
            result = runner.run(probe_device(found, loaded.tags))
    except NoAnswer as failure:
        raise NasosError(f"{device}: {failure}.") from None
    if format == "json":
        print(json.dumps({"device": device, "points": list(map(asdict, result.points))}, indent=2))
    else:
        title = f"{device}: device {found.device_id} at {found.address}, {found.framing.upper()}"
        _print_findings(title, result.points)
    if result.refusal:
        raise NasosError(f"{device}: {result.refusal}.")


def _print_findings(title: str, findings: "list[Finding]") -> None:
    from nasos.terminal.tables import print_table

    rows = [
        (
            f.tag,
            f.table,
            str(f.address),
            f.type if len(f.words) == 1 and f.order == "ABCD" else f"{f.type} {f.order}",
            " ".join(f.words) or "-",
            _number(f.value),
            f.unit,
            "?" if f.problem else "",
        )
        for f in findings
    ]
    print_table(title, ("Tag", "Table", "Address", "Type", "Words", "Value", "Unit", ""), rows)
    for finding in findings:
        if finding.problem:
            print(f"\n{finding.tag}: {finding.problem}.")
        for other in finding.alternatives:
            change = f"order {other.order}"
            if step := other.address - finding.address:
                change = f"address {other.address} (one {'more' if step > 0 else 'less'})"
            value = "no number" if other.value is None else f"{_number(other.value)} {finding.unit}"
            print(f"  {change} gives {value.strip()}{': plausible' if other.plausible else ''}")


def _number(value: float | None) -> str:
    return "-" if value is None else f"{value:.15g}"
