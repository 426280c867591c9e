"""The shapes of advice. Times are ISO 8601, with the site's offset. Money is null with no price."""

from typing import Literal

from pydantic import BaseModel, Field

from api.energy_models import Period


class UnitSetting(BaseModel):
    speed_rpm: float | None = Field(description="Null for a unit whose speed cannot be set.")
    blade_angle_deg: float | None = Field(description="Null for one whose blades cannot be turned.")


class UnitPoint(UnitSetting):
    flow_m3s: float | None
    head_m: float | None
    efficiency_percent: float | None = Field(description="Of the pump.")
    input_power_kw: float | None
    cavitation_margin_m: float | None
    motor_load_percent: float | None


class Choice(BaseModel):
    """Units that run together."""

    units: dict[str, UnitPoint]
    flow_m3s: float | None
    input_power_kw: float | None
    specific_energy_kwh_per_1000m3: float | None
    cost_per_hour: float | None
    breaches: list[str] = Field(description="The limits that it breaks. An option breaks none.")


class Option(Choice):
    start: list[str] = Field(description="The units to start.")
    stop: list[str]
    saving_kw: float | None = Field(description="Against what is running, for the same water.")
    saving_per_hour: float | None
    saving_percent: float | None


class UnitState(BaseModel):
    unavailable: str | None = Field(description="Why the unit is left out.")
    condition: Literal["record", "field_test", "catalogue"] = Field(
        description="What its curves are taken from."
    )
    head_percent: float = Field(description="Of the maker's curve, at the best-efficiency flow.")
    power_percent: float


class AdviceNow(BaseModel):
    station: str
    currency: str
    time: str
    verdict: Literal["keep", "change", "impossible", "unknown"]
    summary: str = Field(description="What to do, or why nothing can be said.")
    required_flow_m3s: float | None
    most_flow_m3s: float | None = Field(description="Within the limits.")
    lift_m: float | None
    price: float | None = Field(description="Of a kWh.")
    running: Choice | None = Field(description="Null if nothing runs, or that is not known.")
    options: list[Option] = Field(
        description="Cheapest first. If the flow is impossible, the one that comes nearest."
    )
    units: dict[str, UnitState]
    notes: list[str]


class Amounts(BaseModel):
    volume_m3: float
    energy_kwh: float
    cost: float | None


class Run(Period, Amounts):
    """A stretch in which nothing is switched or set."""

    units: list[str]
    settings: dict[str, UnitSetting]
    flow_m3s: float
    input_power_kw: float


class Price(Period):
    price: float = Field(description="Of a kWh.")


class UnitDay(UnitState):
    run_hours: float
    starts: int
    run_hours_before: float | None = Field(description="Its total, which the plan evens out.")


class PoolLevel(BaseModel):
    time: str
    level_m: float


class PoolDay(BaseModel):
    min_level_m: float
    max_level_m: float
    offtake_m3s: float
    levels: list[PoolLevel] = Field(description="The level runs straight from one to the next.")


class StationDay(Amounts):
    lift_m: float = Field(description="At the start.")
    schedule: list[Run] = Field(description="In order. Between two runs, every unit stands.")
    units: dict[str, UnitDay]
    prices: list[Price] = Field(description="Empty if they are not known.")
    pool: PoolDay | None = Field(description="The pool that the station fills.")


class DayTotal(BaseModel):
    """Of all the stations that are planned together."""

    energy_kwh: float
    cost: float | None
    steady_cost: float | None = Field(description="Of the same water, pumped evenly all the time.")
    saving: float | None = Field(description="Against that.")
    saving_percent: float | None


class AdviceForDay(Period, StationDay):
    """The keys of a station's day are those of the station that was asked for."""

    station: str
    currency: str
    feasible: bool = Field(description="If not, the plan is the one that comes nearest.")
    reason: str | None = Field(description="Why the demand cannot be met.")
    required_volume_m3: float
    most_volume_m3: float | None = Field(description="Given when more was asked for.")
    stations: dict[str, StationDay] = Field(description="All that are planned, upstream first.")
    total: DayTotal
    notes: list[str]
