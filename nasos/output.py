"""What `nasos check` says of a site."""

import textwrap
from collections import defaultdict

from analytics.alarms.pumps.survey import Coverage, coverage
from analytics.capabilities import Capability, capabilities, counter_remarks
from plant.meters import FlowMeter
from plant.pumps import CATALOGUE_DENSITY
from plant.site import Site, Unit

MAX_NAMES = 8

Lines = list[tuple[str, str]]  # each with its label


def print_check(site: Site) -> None:
    units = site.units
    points = sum(len(device.points) for device in site.devices.values())
    counts = {"station": len(site.stations), "unit": len(units), "device": len(site.devices)}
    counts |= {"point": points, "alarm rule": len(site.rules)}
    listed = ", ".join(
        f"{count} {word}{'' if count == 1 else 's'}" for word, count in counts.items()
    )
    print(f"{site.name} is valid: {listed}.")
    alike = defaultdict(list)
    found, alarms = capabilities(site), coverage(site)
    for unit in units:
        lines = [*_results(site, unit, found[unit.path]), *_alarms(alarms[unit.path])]
        alike[_paragraph(lines)].append(unit.path)
    for key in site.stations:
        meter = _meter(site, key, site.stations[key].flow_meter)
        remarks = [("note", remark) for remark in counter_remarks(site, key)]
        alike[_paragraph([*meter, *remarks, *_alarms(alarms[key])])].append(key)
    for description, paths in alike.items():
        more = f" and {len(paths) - MAX_NAMES} more" if len(paths) > MAX_NAMES else ""
        print(f"\n{', '.join(paths[:MAX_NAMES])}{more}\n{description}")


def _results(site: Site, unit: Unit, capability: Capability) -> Lines:
    lines = [
        ("computed", ", ".join(capability.measured)),
        ("estimated", ", ".join(capability.estimated)),
    ]
    lines += [("missing", f"{', '.join(own)} ({why})") for why, own in capability.missing.items()]
    for instrument, (added, firmed) in capability.gains.items():
        gains = {"adds": added, "replaces the estimate of": firmed}
        said = "; ".join(f"{verb} {', '.join(own)}" for verb, own in gains.items() if own)
        lines.append(("one more", f"measuring {instrument} {said}"))
    if "head" in capability.measured and not (unit.suction.diameter and unit.discharge.diameter):
        lines.append(("note", "without both diameters, the head leaves out the velocity heads"))
    lines += [("note", remark) for remark in counter_remarks(site, unit.path)]
    if unit.motor.is_assumed:
        usual = f"{unit.motor.efficiency:.0%} is assumed, on which the flow does not depend"
        lines.append(("note", f"the motor has no efficiency, so {usual}"))
    return lines + _meter(site, unit.path, unit.flow_meter)


def _meter(site: Site, owner: str, meter: FlowMeter | None) -> Lines:
    if meter is None:
        return []
    flow = meter.effective_area * (2e4 / CATALOGUE_DENSITY) ** 0.5
    unread = "" if f"{owner}.meter_differential" in site.tags.index else ", which nothing measures"
    return [("meter", f"{meter.kind}: {flow:.4g} m3/s at 10 kPa of meter_differential{unread}")]


def _alarms(alarms: Coverage) -> Lines:
    lacking = defaultdict(list)
    for name, need in alarms.lacking.items():
        lacking[need].append(name)
    needs = "; ".join(f"{', '.join(names)} (needs {need})" for need, names in lacking.items())
    return [
        ("alarms", ", ".join(alarms.watched) or "none"),
        ("no alarm", needs),
        ("off", ", ".join(alarms.switched_off)),
        ("own rule", ", ".join(alarms.replaced)),
    ]


def _paragraph(lines: Lines) -> str:
    return "\n".join(
        textwrap.fill(text, 100, initial_indent=f"  {label + ':':11}", subsequent_indent=" " * 13)
        for label, text in lines
        if text
    )
