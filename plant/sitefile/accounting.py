"""A station's keys for its accounts."""

from datetime import date

from plant.accounting import HECTARE, USUAL_OTHER_COSTS, Accounting, Costs, PlanItem, Shift
from plant.errors import NasosError, quoted
from plant.signals import STATION_COUNTERS, UNIT_COUNTERS
from plant.sitefile.dates import parse_day, parse_minute
from plant.sitefile.fields import Field, given
from plant.sitefile.tariffs import MOST_MONEY, seasons_overlap
from plant.tariffs import MINUTES_A_DAY, Season
from plant.units import Dimension, split_quantity

STATION_KEYS = "own_needs area shifts plan costs counter_multipliers"
MAX_PLAN_ITEMS = 2000

_AREAS = {"ha": HECTARE, "га": HECTARE, "ga": HECTARE, "km2": 1e6, "acre": 4046.8564224}


def read_accounting(station: Field) -> Accounting:
    return Accounting(
        own_needs=station["own_needs"].quantity(Dimension.RATIO, "0 %", "50 %"),
        area=station["area"].parsed(_area),
        shifts=_shifts(station["shifts"]) or Accounting.shifts,
        plan=_plan(station["plan"]),
        costs=_costs(station["costs"]) if station["costs"] else None,
        multipliers=_multipliers(station),
    )


def _area(text: str) -> float:
    number, spelling = split_quantity(text)
    if (factor := _AREAS.get(spelling.lower().replace("²", "2"))) is None:
        raise NasosError(f'{quoted(text)} needs a unit of area, as in "1200 ha". Or use km2, acre.')
    if not 1 <= number * factor <= 1e12:
        raise NasosError(f"{quoted(text)} is implausible.")
    return number * factor


def _shifts(field: Field) -> tuple[Shift, ...]:
    shifts: dict[int, Shift] = {}
    for name, entry in field.entries().items():
        if not entry:
            entry.error('give the time at which the shift starts, such as "08:00".')
        elif (minute := entry.parsed(parse_minute)) is not None:
            shift = Shift(name, minute % MINUTES_A_DAY)
            if (other := shifts.setdefault(shift.start, shift)) is not shift:
                entry.error(f"{quoted(other.name)} starts then already.")
    return tuple(shifts[minute] for minute in sorted(shifts))


def _plan(field: Field) -> tuple[PlanItem, ...]:
    entries = field.items()
    if len(entries) > MAX_PLAN_ITEMS:
        field.error(f"a plan may have {MAX_PLAN_ITEMS:,} items at most.")
        return ()
    found: list[tuple[PlanItem, int]] = []
    for entry in entries:
        if item := _plan_item(entry):
            if line := next((line for other, line in found if _overlap(item, other)), None):
                entry.error(f"these days overlap those on line {line}.")
            found.append((item, entry.line))
    return tuple(sorted((item for item, _ in found), key=lambda own: isinstance(own.days, Season)))


def _plan_item(field: Field) -> PlanItem | None:
    field.keys(required="from to", optional="volume flow energy specific_energy")
    for one, other in (("volume", "flow"), ("energy", "specific_energy")):
        if field[one] and field[other]:
            field.error(f'give "{one}" or "{other}", not both.')
    if not (field["volume"] or field["flow"]) and (field["specific_energy"] or not field["energy"]):
        field.error('give a "volume" or a "flow".')
    first, last = field["from"].parsed(parse_day), field["to"].parsed(parse_day)
    days: Season | tuple[date, date]
    if isinstance(first, tuple) and isinstance(last, tuple):
        days = Season(first, last)
    elif isinstance(first, date) and isinstance(last, date):
        days = first, last
        if last < first:
            field.error("the item ends before it starts.")
    else:
        if first and last:
            field.error("give a year in both dates, or in neither.")
        return None
    return PlanItem(
        days,
        volume=field["volume"].quantity(Dimension.VOLUME, "0 m3", "1e12 m3"),
        flow=field["flow"].quantity(Dimension.FLOW, "0 m3/s", "10000 m3/s"),
        energy=field["energy"].quantity(Dimension.ENERGY, "0 kWh", "1e12 kWh"),
        specific_energy=field["specific_energy"].quantity(
            Dimension.SPECIFIC_ENERGY, "1 kWh/1000m3", "20 kWh/m3"
        ),
    )


def _overlap(one: PlanItem, other: PlanItem) -> bool:
    if isinstance(one.days, Season) and isinstance(other.days, Season):
        return seasons_overlap(one.days, other.days)
    if isinstance(one.days, tuple) and isinstance(other.days, tuple):
        return one.days[0] <= other.days[1] and other.days[0] <= one.days[1]
    return False


def _costs(field: Field) -> Costs:
    """An amount that is stated adds to what the assets give."""
    field.keys(optional="assets depreciation repairs wages other")
    amounts = {key: field[key].number(0, MOST_MONEY) for key in ("depreciation", "repairs")}
    for asset in field["assets"].items():
        asset.keys(required="value", optional="name depreciation repairs")
        value = asset["value"].number(0, MOST_MONEY) or 0.0
        for key, amount in amounts.items():
            if (share := asset[key].quantity(Dimension.RATIO, "0 %", "100 %")) is not None:
                amounts[key] = (amount or 0.0) + share * value
    is_share = "%" in (field["other"].text() or "")
    share = field["other"].quantity(Dimension.RATIO, "0 %", "100 %") if is_share else None
    return Costs(
        depreciation=amounts["depreciation"],
        repairs=amounts["repairs"],
        wages=field["wages"].number(0, MOST_MONEY),
        other=None if is_share else field["other"].number(0, MOST_MONEY),
        other_share=given(share, USUAL_OTHER_COSTS),
    )


def _multipliers(station: Field) -> dict[str, float]:
    field, units = station["counter_multipliers"], station["units"].entries()
    of_units = [f"{unit}.{signal}" for unit in units for signal in UNIT_COUNTERS]
    field.keys(optional=" ".join([*STATION_COUNTERS, *of_units]))
    return {name: entry.number(1e-6, 1e9) or 1.0 for name, entry in field.entries().items()}
