"""A site as its file describes it, in inner units."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo

from plant.accounting import Accounting
from plant.calibration import Calibration
from plant.devices import Device
from plant.errors import quoted, suggestion
from plant.fleet import Fleet, Role
from plant.keeping import Backups, Influx, Retention
from plant.maintenance import Maintenance
from plant.meters import FlowMeter
from plant.operation import StationOperation, UnitOperation
from plant.outputs import Outputs
from plant.pump_alarms import PumpAlarms
from plant.pumps import PumpModel
from plant.report_orders import ReportOrders
from plant.rules import Rule
from plant.signals import own_measure
from plant.surge import Pipeline, Rotor
from plant.tags import Tag, Tags, UnknownName
from plant.tariffs import Tariff
from plant.wear import USUAL_GRAIN_SIZE, Wear

USUAL_ROUND = 3600.0  # between two readings of a gauge by eye


@dataclass(frozen=True)
class Pipe:
    length: float
    diameter: float
    roughness: float
    minor_loss: float = 0.0


@dataclass(frozen=True)
class Main:
    name: str
    resistance: float = 0.0
    pipes: tuple[Pipe, ...] = ()
    pipeline: Pipeline = field(default_factory=Pipeline)


@dataclass(frozen=True)
class Branch:
    """The suction or the discharge side of a unit."""

    diameter: float | None = None
    gauge_height: float = 0.0
    resistance: float = 0.0


@dataclass(frozen=True)
class Motor:
    rated_power: float | None = None
    efficiency: float | None = None
    efficiency_by_load: tuple[tuple[float, float], ...] = ()
    speed: float | None = None  # None: that of the pump model
    frequency: float = 50.0
    rated_current: float | None = None
    is_synchronous: bool = False
    is_assumed: bool = False  # the efficiency, for a curve of electrical power


@dataclass(frozen=True)
class Unit:
    station: str
    key: str
    name: str
    model: PumpModel | None = None
    main: Main | None = None
    axis_level: float | None = None
    suction: Branch = Branch()
    discharge: Branch = Branch()
    motor: Motor = Motor()
    drive_efficiency: float | None = None  # None: no drive
    diameter_ratio: float = 1.0
    blade_angle: float | None = None
    flow_meter: FlowMeter | None = None
    wear: Wear | None = None
    overhaul_cost: float | None = None
    last_overhaul: date | None = None  # in the site's zone
    is_vertical: bool = False
    rubber_bearings: tuple[str, ...] = ()  # the signals of their temperatures
    operation: UnitOperation = field(default_factory=UnitOperation)
    rotor: Rotor = field(default_factory=Rotor)
    calibrations: tuple[Calibration, ...] = ()  # from the record's field tests, oldest first

    @property
    def path(self) -> str:
        return f"{self.station}.{self.key}"

    @property
    def is_axial(self) -> bool:
        return self.model is not None and self.model.kind == "axial"

    @property
    def usual_blade_angle(self) -> float:
        """As set, or else that of the model's middle curve."""
        if self.blade_angle is not None:
            return self.blade_angle
        return self.model.middle_curve.blade_angle if self.model else 0.0


@dataclass(frozen=True)
class Station:
    key: str
    name: str
    units: dict[str, Unit]
    altitude: float = 0.0
    design_lift: float | None = None
    tariff: Tariff | None = None
    feeds: str | None = None  # the next station of a cascade
    grain_size: float = USUAL_GRAIN_SIZE  # of the silt
    flow_meter: FlowMeter | None = None
    accounting: Accounting = field(default_factory=Accounting)
    operation: StationOperation = field(default_factory=StationOperation)

    @property
    def air_pressure(self) -> float:
        return air_pressure_at(self.altitude)

    def unit(self, key: str) -> Unit:
        if key not in self.units:
            raise UnknownName(f"{self.key} has no unit {quoted(key)}.{suggestion(key, self.units)}")
        return self.units[key]


@dataclass(frozen=True)
class Site:
    name: str
    timezone: ZoneInfo
    currency: str
    stations: dict[str, Station]
    devices: dict[str, Device]
    fixed: dict[str, float]
    tags: Tags
    rules: tuple[Rule, ...]
    pump_alarms: PumpAlarms
    outputs: Outputs
    manual: dict[str, float] = field(default_factory=dict)  # tags read by eye, and how often
    retention: Retention = field(default_factory=Retention)
    backups: Backups | None = None
    influx: Influx | None = None
    maintenance: Maintenance = field(default_factory=Maintenance)
    reports: ReportOrders = field(default_factory=ReportOrders)
    pump_models: dict[str, PumpModel] = field(default_factory=dict, compare=False)
    fleet: Fleet | None = None
    role: Role = field(default_factory=Role)
    files: tuple[Path, ...] = ()  # the site file, and those that it names
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @property
    def units(self) -> list[Unit]:
        return [unit for station in self.stations.values() for unit in station.units.values()]

    def station(self, key: str) -> Station:
        if key not in self.stations:
            raise UnknownName(f"no station {quoted(key)}.{suggestion(key, self.stations)}")
        return self.stations[key]

    def with_recorded(self, units: Mapping[str, str]) -> "Site":
        """The site with the tags that only its record knows, given with their units' names."""
        tags = tags_with_recorded(self.tags, self.stations, units)
        return self if tags is self.tags else replace(self, tags=tags)


def air_pressure_at(altitude: float) -> float:
    """That of the standard atmosphere, in Pa."""
    geopotential = altitude / (1 + altitude / 6_356_766)
    return float(101325 * (1 - 2.25577e-5 * geopotential) ** 5.25588)


def tags_with_recorded(tags: Tags, stations: dict[str, Station], units: Mapping[str, str]) -> Tags:
    owners = {*stations, *(unit.path for s in stations.values() for unit in s.units.values())}
    added = [
        Tag(name, own_measure(unit), "recorded")
        for name, unit in units.items()
        if name not in tags.index and name.rpartition(".")[0] in owners
    ]
    return Tags(in_owner_order([*tags, *added], stations)) if added else tags


def in_owner_order(tags: Iterable[Tag], stations: dict[str, Station]) -> Iterator[Tag]:
    by_owner: dict[str, list[Tag]] = defaultdict(list)
    for tag in tags:
        by_owner[tag.owner].append(tag)
    for key, station in stations.items():
        yield from by_owner[key]
        for unit in station.units.values():
            yield from by_owner[unit.path]
