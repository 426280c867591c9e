"""The `tariffs` section."""

import math
from dataclasses import replace
from datetime import date

from plant.errors import NasosError, quoted, suggestion
from plant.sitefile.dates import LEAP_YEAR, parse_date, parse_day, parse_minute, parse_yearly_day
from plant.sitefile.fields import Field, given
from plant.tariffs import (
    BASE_ZONE,
    EVERY_DAY,
    HOLIDAY,
    MINUTES_A_DAY,
    USUAL_WINDOW,
    DemandCharge,
    ReactiveCharge,
    Season,
    Tariff,
    TariffZone,
)
from plant.units import Dimension

MOST_MONEY = 1e15
MAX_ZONES = 1000
WINDOWS = 300, 600, 900, 1200, 1800, 3600
_TERMS = "zones", "demand", "reactive"
_DAYS = "mon", "tue", "wed", "thu", "fri", "sat", "sun", "holiday"


def read_tariff(field: Field) -> Tariff:
    field.keys(required="price", optional=" ".join([*_TERMS, "holidays changes"]))
    stated = {key: field[key] for key in ("price", *_TERMS)}
    first = _terms(stated)
    changes: list[tuple[date, Tariff]] = []
    for item in field["changes"].items():
        item.keys(required="from", optional=" ".join(stated))
        has_own_prices = any(zone["price"] for zone in stated["zones"].items())
        if item["price"] and not item["zones"] and has_own_prices:
            item.warn('the zones keep their old prices. Give "zones" again, or each a "factor".')
        if "price" in item.entries() and not item["price"]:
            item.error('"price" has no value.')
        stated |= {key: entry for key, entry in item.entries().items() if key in stated}
        if day := item["from"].parsed(parse_date):
            if changes and day <= changes[-1][0]:
                item["from"].error("list the changes by date, oldest first.")
            changes.append((day, _terms(stated)))
    holidays = filter(None, (item.parsed(parse_day) for item in field["holidays"].items()))
    return replace(first, holidays=frozenset(holidays), changes=tuple(changes))


def _terms(stated: dict[str, Field]) -> Tariff:
    price = stated["price"].number(-MOST_MONEY, MOST_MONEY) or 0.0
    items = stated["zones"].items()
    if len(items) > MAX_ZONES:
        stated["zones"].error(f"a tariff may have {MAX_ZONES:,} zones at most.")
        items = []
    zones: list[TariffZone] = []
    for item in items:
        if zone := _zone(item, f"zone {len(zones) + 1}", price):
            for other in zones:
                if _overlap(zone, other):
                    item.error(f"{quoted(zone.name)} overlaps {quoted(other.name)}.")
            zones.append(zone)
    return Tariff(
        price, tuple(zones), _demand(stated["demand"], zones), _reactive(stated["reactive"])
    )


def _zone(item: Field, usual_name: str, base_price: float) -> TariffZone | None:
    is_whole_day = (item["days"] or item["season"]) and not (item["from"] or item["to"])
    required = "from to " * (not is_whole_day) + "price" * (not item["factor"])
    item.keys(required=required, optional="name from to price factor days season")
    start, end = item["from"].parsed(parse_minute), item["to"].parsed(parse_minute)
    if is_whole_day:
        start, end = 0, MINUTES_A_DAY
    price = item["price"].number(-MOST_MONEY, MOST_MONEY)
    if (factor := item["factor"].number(0, 100)) is not None:
        if item["price"]:
            item.error('give "price" or "factor", not both.')
        price = factor * base_price
    days = [entry.parsed(_days) or () for entry in item["days"].items()]
    season = _season(item["season"])
    if start is None or end is None or price is None:
        return None
    if start == end:
        item.error("the zone starts and ends at the same time.")
        return None
    name, own_days = item["name"].text() or usual_name, frozenset().union(*days) or EVERY_DAY
    return TariffZone(name, start % MINUTES_A_DAY, end, price, own_days, season)


def _overlap(one: TariffZone, other: TariffZone) -> bool:
    days = [zone.days | {HOLIDAY} if zone.days >= EVERY_DAY else zone.days for zone in (one, other)]
    return (
        (one.covers(other.start) or other.covers(one.start))
        and not days[0].isdisjoint(days[1])
        and seasons_overlap(one.season, other.season)
    )


def seasons_overlap(one: Season, other: Season) -> bool:
    return one.has(date(LEAP_YEAR, *other.first)) or other.has(date(LEAP_YEAR, *one.first))


def _season(field: Field) -> Season:
    if not field:
        return Season()
    field.keys(required="from to")
    first, last = (field[key].parsed(parse_yearly_day) for key in ("from", "to"))
    return Season(first, last) if first and last else Season()


def _demand(field: Field, zones: list[TariffZone]) -> DemandCharge | None:
    if not field:
        return None
    field.keys(required="price", optional="window zones least")
    window = given(field["window"].quantity(Dimension.TIME, "5 min", "1 h"), USUAL_WINDOW)
    if window not in WINDOWS:
        field["window"].error("use 5, 10, 15, 20, 30 or 60 min.")
    names = [BASE_ZONE, *(zone.name for zone in zones)]
    return DemandCharge(
        price=field["price"].number(0, MOST_MONEY) or 0.0,
        window=window,
        zones=tuple(filter(None, (item.choice(names, "zone") for item in field["zones"].items()))),
        least=field["least"].quantity(Dimension.POWER, "0 kW", "10000 MW") or 0.0,
    )


def _reactive(field: Field) -> ReactiveCharge | None:
    if not field:
        return None
    field.keys(required="price", optional="power_factor")
    power_factor = field["power_factor"].number(0.1, 1) or 1.0
    price = field["price"].number(0, MOST_MONEY) or 0.0
    return ReactiveCharge(price, math.tan(math.acos(power_factor)))


def _days(text: str) -> set[int]:
    """One day, or a run of weekdays such as "mon-fri"."""
    names = [name.strip() for name in text.lower().split("-", 1)]
    known = _DAYS if len(names) == 1 else _DAYS[:HOLIDAY]
    for name in names:
        if name not in known:
            advice = suggestion(name, known) or f" Use {', '.join(known)}."
            raise NasosError(f"no day {quoted(name)}.{advice}")
    first, last = _DAYS.index(names[0]), _DAYS.index(names[-1])
    return {first, *((first + n) % 7 for n in range(1, (last - first) % 7 + 1))}
