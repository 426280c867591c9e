"""The maintenance report as it leaves Nasos, over HTTP and on the command line alike."""

import time
from collections.abc import Callable
from typing import Any

from pydantic import BaseModel, Field

from analytics.maintenance import Service, UnitAccount, maintenance_account
from analytics.tasks import Origin, Standing, State
from api.energy_models import Period
from api.energy_report import chosen_station
from api.journals import JournalEntry
from historian.archive import Archive
from historian.maintenance import read_journals
from plant.errors import NasosError
from plant.language import numeral, say
from plant.site import Site
from plant.times import DAY, iso, local_midnight, parse_period

USUAL_PERIOD = 365 * DAY
LONGEST_TRIAL = 2 * 3600  # of a unit that is still under repair


class TaskStanding(BaseModel):
    state: State
    since: str | None = Field(description="From when its interval is counted.")
    since_event: Origin | None = Field(description="What happened then.")
    run_hours: float | None = Field(description="Since then.")
    run_hours_left: float | None = Field(description="Negative when it is overdue.")
    due_at: str | None = Field(description="By the calendar.")
    coverage: float | None = Field(description="The share of the time since with known running.")


class ServiceTotals(BaseModel):
    """Of the period. A figure is null when nothing is known of it."""

    run_hours: float | None
    starts: int | None
    coverage: float = Field(description="The share of the period, 0 to 1, with known running.")
    failures: int | None
    mtbf_hours: float | None = Field(description="Mean run hours between failures.")
    mttr_hours: float | None = Field(description="Mean hours under repair after a failure.")
    repair_hours: float | None
    repair_cost: float | None
    availability: float | None = Field(description="The share of the period not under repair.")


class UnitMaintenance(ServiceTotals):
    total_run_hours: float | None = Field(description="Of its life, up to the period's end.")
    total_starts: int | None
    last_overhaul: str | None
    run_hours_since_overhaul: float | None
    under_repair: bool
    tasks: dict[str, TaskStanding]


class AtLeast(BaseModel):
    units: int
    observed: float = Field(description="The share of the period with so many not under repair.")
    expected: float = Field(description="The same, if their repairs were independent.")


class MaintenanceReport(Period):
    station: str
    currency: str
    units: dict[str, UnitMaintenance]
    total: ServiceTotals
    at_least: list[AtLeast]
    open: list[JournalEntry] = Field(description="The defects and repairs open at the end.")
    notes: list[str] = Field(description="Why figures are missing, and what looks wrong.")


def maintenance_report(
    site: Site, archive: Archive, key: str | None, first: str | None, last: str | None
) -> MaintenanceReport:
    station, zone = chosen_station(site, key), site.timezone
    entries, now = read_journals(archive.path, station.key), round(time.time(), 3)
    start, end = parse_period(first, last, zone, now, USUAL_PERIOD)
    if start > now:
        raise NasosError(say("the period starts in the future, at {time}.", time=iso(start, zone)))
    end = min(end, now)
    stated = {key: unit.last_overhaul for key, unit in station.units.items()}
    overhauled = {key: local_midnight(day, zone) for key, day in stated.items() if day}
    account = maintenance_account(site, station, archive, entries, start, end, overhauled)
    units = {key: _unit(own, site) for key, own in account.units.items()}
    return MaintenanceReport(
        station=station.key,
        currency=site.currency,
        start=iso(account.start, zone),
        end=iso(end, zone),
        units=units,
        total=ServiceTotals(**_totals(account.total)),
        at_least=[
            AtLeast(units=count, observed=observed, expected=expected)
            for count, (observed, expected) in enumerate(account.at_least, 1)
        ],
        open=[JournalEntry.of(entry, site) for entry in entries if entry.is_open_at(end)],
        notes=[*_forgotten(account.units), *_missing(units)],
    )


def _hours(seconds: float | None) -> float | None:
    return None if seconds is None else seconds / 3600


def _time(moment: float | None, site: Site) -> str | None:
    return None if moment is None else iso(moment, site.timezone)


def _totals(service: Service) -> dict[str, Any]:
    run, own = service.run, service.reliability
    return {
        "run_hours": _hours(run.running) if run.known else None,
        "starts": run.starts if run.known else None,
        "coverage": service.coverage,
        "failures": own.failures if own else None,
        "mtbf_hours": _hours(own.between_failures if own else None),
        "mttr_hours": _hours(own.repair_time if own else None),
        "repair_hours": _hours(own.under_repair if own else None),
        "repair_cost": service.repair_cost,
        "availability": own.availability if own else None,
    }


def _unit(account: UnitAccount, site: Site) -> UnitMaintenance:
    life = account.life
    return UnitMaintenance(
        **_totals(account.service),
        total_run_hours=_hours(life.running),
        total_starts=life.starts,
        last_overhaul=_time(life.last_overhaul, site),
        run_hours_since_overhaul=_hours(life.since_overhaul),
        under_repair=account.ran_under_repair is not None,
        tasks={key: _task(standing, site) for key, standing in account.tasks.items()},
    )


def _task(standing: Standing, site: Site) -> TaskStanding:
    return TaskStanding(
        state=standing.state,
        since=_time(standing.since, site),
        since_event=standing.origin,
        run_hours=_hours(standing.running),
        run_hours_left=_hours(standing.running_left),
        due_at=_time(standing.due_at, site),
        coverage=standing.coverage,
    )


def _forgotten(units: dict[str, UnitAccount]) -> list[str]:
    return [
        say(
            "{unit}: it has run for {hours} h while under repair. Close the entry",
            unit=key,
            hours=numeral(seconds / 3600),
        )
        for key, unit in units.items()
        if (seconds := unit.ran_under_repair or 0) > LONGEST_TRIAL
    ]


def _missing(units: dict[str, UnitMaintenance]) -> list[str]:
    reasons: dict[str, Callable[[UnitMaintenance], object]] = {
        say("the period has no record of running"): lambda u: u.run_hours is None,
        say("no journal covers the period, so failures and availability are not known"): (
            lambda u: u.failures is None
        ),
        say("no failure, so no mean time between failures or of repair"): lambda u: u.failures == 0,
        say("no record of running before the failures, so no mean time between them"): (
            lambda u: u.failures and u.mtbf_hours is None
        ),
        say("no failure is mended yet, so no mean repair time"): (
            lambda u: u.failures and u.mttr_hours is None
        ),
    }
    found = {
        why: [key for key, unit in units.items() if fits(unit)] for why, fits in reasons.items()
    }
    return [f"{', '.join(keys)}: {why}" for why, keys in found.items() if keys]
