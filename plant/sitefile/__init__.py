"""Reading a site file: all of its mistakes in one run, or else the site."""

import zoneinfo
from collections.abc import Mapping
from pathlib import Path

from plant.errors import NasosError, PlacedError, closest, quoted
from plant.files import decode_text, encoding_of, read_bytes
from plant.fleet import Role
from plant.site import USUAL_ROUND, Site, tags_with_recorded
from plant.sitefile.alarms import read_rules
from plant.sitefile.devices import read_devices
from plant.sitefile.document import Report, parse
from plant.sitefile.fields import Field
from plant.sitefile.fleet import excuse_unused, read_fleet
from plant.sitefile.keeping import read_backups, read_influx, read_retention
from plant.sitefile.maintenance import read_maintenance
from plant.sitefile.models import read_model
from plant.sitefile.outputs import read_outputs
from plant.sitefile.pump_alarms import read_pump_alarms
from plant.sitefile.reports import read_reports
from plant.sitefile.stations import read_stations
from plant.sitefile.tags import TagList
from plant.sitefile.tariffs import read_tariff
from plant.units import Dimension, split_quantity

FORMAT = 1
MAX_BYTES = 32_000_000
MAX_ERRORS_SHOWN = 100
# The most of the fixed signals on which the water's density, and so every result, depends.
_OF_THE_WATER = {"water_temperature": (100, "degC"), "sediment": (1000, "kg/m3")}


class SiteFileError(PlacedError):
    def __init__(self, message: str, files: list[Path]) -> None:
        super().__init__(message)
        self.files = files  # those that it names, in which the mistake may lie


def load_site(
    path: Path, recorded: Mapping[str, str] | None = None, role: Role | None = None
) -> Site:
    """Alarm rules may watch the `recorded` tags too, which come with their units' names.

    With a `role`, it need not have the secrets that the role has no use for.
    """
    report = Report(str(path))
    data = read_bytes(path, MAX_BYTES)
    root = Field(parse(decode_text(data), report), "", report)
    if not (encoding := encoding_of(data)).startswith("utf"):
        root.warn(f"the file is not UTF-8, so it is read as {encoding}. Check the names in it.")
    if not root.is_mapping:
        raise PlacedError(report.describe(1, "", 'not a site file: expected "format: 1" and more.'))
    if (root["format"].integer(1, 1000) or FORMAT) > FORMAT:
        message = f"this version of Nasos reads format {FORMAT}. Upgrade Nasos."
        raise PlacedError(report.describe(root["format"].line, "format", message))
    site = _site(root, path, report, recorded or {})
    excuse_unused(report, site, role or Role())
    if report.errors:
        errors = _by_line(report.errors)
        more = len(errors) - MAX_ERRORS_SHOWN
        lines = [*errors[:MAX_ERRORS_SHOWN], *([f"... and {more} more."] if more > 0 else [])]
        raise SiteFileError("\n".join(lines), report.files)
    return site


def _by_line(messages: dict[str, int]) -> tuple[str, ...]:
    return tuple(sorted(messages, key=messages.__getitem__))


def _site(root: Field, path: Path, report: Report, recorded: Mapping[str, str]) -> Site:
    root.keys(
        required="stations",
        optional="format name timezone currency tariffs pump_models fixed point_lists devices "
        "manual alarms pump_alarms notifications plc history backups influxdb maintenance "
        "reports fleet",
    )
    tariffs = {name: read_tariff(entry) for name, entry in root["tariffs"].entries().items()}
    if not root["timezone"]:
        root["timezone"].warn("none is given, so days and tariff zones follow UTC.")
    models = {
        name: read_model(name, entry) for name, entry in root["pump_models"].entries().items()
    }
    stations = read_stations(root["stations"], models, tariffs)
    if root["stations"].is_mapping and not stations:
        root["stations"].error("a site needs a station.")
    currency = root["currency"].text() or ""
    tag_list = TagList(stations, currency)
    devices = read_devices(root["devices"], root["point_lists"], tag_list)
    fixed = _fixed(root["fixed"], tag_list)
    manual = _manual(root["manual"], tag_list)
    tags = tags_with_recorded(tag_list.finish(), stations, recorded)
    zone = root["timezone"].parsed(named_zone) or zoneinfo.ZoneInfo("UTC")
    outputs = read_outputs(root, stations)
    return Site(
        name=root["name"].text() or path.stem,
        timezone=zone,
        currency=currency,
        stations=stations,
        devices=devices,
        fixed=fixed,
        tags=tags,
        rules=read_rules(root["alarms"], tags),
        pump_alarms=read_pump_alarms(root, stations, tags),
        outputs=outputs,
        manual=manual,
        retention=read_retention(root["history"]),
        backups=read_backups(root["backups"]),
        influx=read_influx(root["influxdb"]),
        maintenance=read_maintenance(root["maintenance"], stations, zone),
        reports=read_reports(root["reports"], stations, outputs.recipients),
        pump_models={name: model for name, model in models.items() if model},
        fleet=read_fleet(root["fleet"]),
        files=(path, *report.files),
        warnings=_by_line(report.warnings),
    )


def named_zone(name: str) -> zoneinfo.ZoneInfo:
    try:
        return zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        match = closest(name, zoneinfo.available_timezones())
        advice = f'Did you mean "{match}"?' if match else 'Use a name such as "Asia/Tashkent".'
        raise NasosError(f"no time zone {quoted(name)}. {advice}") from None


def _fixed(field: Field, tags: TagList) -> dict[str, float]:
    fixed = {}
    for pattern, entry in field.entries().items():
        text = entry.text()
        try:
            if not entry:
                raise NasosError("the value is missing.")
            if text is not None:
                number, spelling = split_quantity({"true": "1", "false": "0"}.get(text, text))
                for name in tags.named(pattern):
                    fixed[name] = tags.claim(name, spelling, "fixed", entry).to_inner(number)
                if limit := _OF_THE_WATER.get(name.rpartition(".")[2]):
                    most, unit = limit
                    if not 0 <= fixed[name] <= most:
                        expected = f"Expected 0 to {most} {unit}."
                        raise NasosError(f"{quoted(text)} is implausible. {expected}")
        except NasosError as error:
            entry.error(str(error))
    return fixed


def _manual(field: Field, tags: TagList) -> dict[str, float]:
    periods = {}
    for pattern, entry in field.entries().items():
        entry.keys(optional="unit every own")
        every = entry["every"].quantity(Dimension.TIME, "1 min", "31 d") or USUAL_ROUND
        try:
            for name in tags.named(pattern):
                tags.claim(name, entry["unit"].text(), "measured", entry, own=entry["own"].flag())
                periods[name] = every
        except NasosError as error:
            entry.error(str(error))
    return periods
