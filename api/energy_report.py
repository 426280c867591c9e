"""The energy report as it leaves Nasos, over HTTP and on the command line alike."""

import time

from analytics.accounts.periods import Step, row_edges
from analytics.energy import Account, energy_account
from analytics.record import Record
from api.energy_models import Accounts, BillingMonth, EnergyRow, EnergyTotals, SiteEnergyReport
from api.energy_models import Period as Period
from api.energy_notes import notes_on
from api.energy_totals import (
    billing_months,
    by_row,
    intakes,
    known_sum,
    row_heads,
    total_of,
    unit_totals,
    values_of,
)
from plant.errors import NasosError
from plant.language import say
from plant.samples import Array
from plant.site import Site, Station
from plant.times import DAY, iso, parse_period

USUAL_PERIOD = 7 * DAY


class EnergyReport(Accounts):
    station: str
    rows: list[EnergyRow]
    units: dict[str, EnergyTotals]
    total: EnergyTotals
    months: list[BillingMonth]


def chosen_station(site: Site, key: str | None) -> Station:
    """It may be left out if the site has only one."""
    if not key and len(site.stations) > 1:
        raise NasosError(f'say which station, such as "{next(iter(site.stations))}".')
    return site.station(key or next(iter(site.stations)))


def energy_report(
    site: Site, record: Record, key: str | None, first: str | None, last: str | None, by: Step
) -> EnergyReport:
    station = chosen_station(site, key)
    edges = _edges(site, station, first, last, by)
    account = energy_account(site, station, record, edges)
    total = total_of([account])
    return EnergyReport(
        station=station.key,
        currency=site.currency,
        start=iso(edges[0], site.timezone),
        end=iso(edges[-1], site.timezone),
        by=by,
        rows=_rows(site, [account], by),
        units=unit_totals(account),
        total=total,
        months=billing_months(site, account),
        notes=notes_on(site, account, total),
    )


def site_energy_report(
    site: Site, record: Record, first: str | None, last: str | None, by: Step
) -> SiteEnergyReport:
    """Shifts are those of the first station."""
    stations = list(site.stations.values())
    edges = _edges(site, stations[0], first, last, by)
    accounts = [energy_account(site, station, record, edges) for station in stations]
    totals = {account.station.key: total_of([account]) for account in accounts}
    taken = [totals[station.key].volume_m3 for station in intakes(stations)]
    notes = [note for own in accounts for note in notes_on(site, own, totals[own.station.key])]
    if len(taken) < len(stations):
        notes.append(say("The total volume counts the water at each station that lifts it."))
    return SiteEnergyReport(
        currency=site.currency,
        start=iso(edges[0], site.timezone),
        end=iso(edges[-1], site.timezone),
        by=by,
        rows=_rows(site, accounts, by),
        stations=totals,
        total=total_of(accounts),
        intake_volume_m3=known_sum(taken),
        months=[month for account in accounts for month in billing_months(site, account)],
        notes=notes,
    )


def _edges(site: Site, station: Station, first: str | None, last: str | None, by: Step) -> Array:
    start, end = parse_period(first, last, site.timezone, time.time(), USUAL_PERIOD)
    return row_edges(start, end, by, site.timezone, station.accounting.shifts)


def _rows(site: Site, accounts: list[Account], by: Step) -> list[EnergyRow]:
    stations = [account.station for account in accounts]
    heads = row_heads(site, stations[0], accounts[0].edges, by)
    rows = zip(heads, values_of(by_row(accounts), stations), strict=True)
    return [EnergyRow.model_validate(values | head) for head, values in rows]
