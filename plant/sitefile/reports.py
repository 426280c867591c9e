"""The `reports` section."""

from collections.abc import Collection, Iterable, Mapping
from datetime import time
from typing import TypeVar, get_args

from plant.accounting import Step
from plant.language import LANGUAGES, Language
from plant.messengers import messenger
from plant.outputs import Recipient
from plant.report_orders import (
    FORMATS,
    IN_STEPS,
    OF_THE_SITE,
    PERIODS,
    REPORTS,
    Every,
    Report,
    ReportOrder,
    ReportOrders,
    may_read,
)
from plant.sitefile.dates import parse_minute
from plant.sitefile.fields import Field, given

Choice = TypeVar("Choice", bound=str)

ORDER_KEYS = "every at stations whole_site by formats language send_to keep"
MOST_SIGNATURES, LONGEST_SIGNATURE = 8, 200

_ONLY_PERIOD: dict[Report, Every] = {"log-sheet": "day", "cost": "year"}
_USUAL_STEP: dict[Every, Step] = {
    "day": "hour",
    "quarter": "ten-day",
    "half-year": "month",
    "year": "month",
}


def read_reports(
    field: Field, stations: Collection[str], recipients: Mapping[str, Recipient]
) -> ReportOrders:
    field.keys(optional="language signatures schedule")
    language = _one(field["language"], LANGUAGES, "language") or "en"
    orders, folders = {}, set()
    for name, entry in field["schedule"].named_entries().items():
        if name.casefold() in folders:
            entry.error("another name differs only by case, and both would name one folder.")
        folders.add(name.casefold())
        if order := _order(name, entry, stations, recipients, language):
            _check_recipients(order, entry["send_to"])
            orders[name] = order
    return ReportOrders(orders, _signatures(field["signatures"]))


def _one(field: Field, choices: Iterable[Choice], what: str) -> Choice | None:
    return field.lookup({str(own): own for own in choices}, what)


def _several(field: Field, choices: Collection[Choice], what: str) -> tuple[Choice, ...]:
    if field and not field.items():
        field.error(f"the list is empty. Name a {what}, or leave the key out.")
    return tuple(dict.fromkeys(filter(None, (_one(one, choices, what) for one in field.items()))))


def _signatures(field: Field) -> tuple[str, ...] | None:
    roles = tuple(filter(None, (item.text() for item in field.items())))
    if len(roles) > MOST_SIGNATURES or any(len(role) > LONGEST_SIGNATURE for role in roles):
        field.error(f"give up to {MOST_SIGNATURES} lines of {LONGEST_SIGNATURE} characters.")
    return roles if field else None


def _order(
    name: str,
    field: Field,
    stations: Collection[str],
    recipients: Mapping[str, Recipient],
    language: Language,
) -> ReportOrder | None:
    field.keys(required="report", optional=ORDER_KEYS)
    if not (report := _one(field["report"], REPORTS, "report")):
        return None
    only = _ONLY_PERIOD.get(report)
    every = _one(field["every"], PERIODS, "period") or only or "day"
    if only and every != only:
        field["every"].error(f'the report "{report}" covers a {only}.')
    elif not (only or field["every"]):
        field.error(f'"every" is missing. Choose from: {", ".join(PERIODS)}.')
    if field["by"] and report not in IN_STEPS:
        field["by"].error(f"only these reports have steps: {', '.join(IN_STEPS)}.")
    is_whole = field["whole_site"].flag()
    if is_whole and report not in OF_THE_SITE:
        field["whole_site"].error(f"only these reports cover a site: {', '.join(OF_THE_SITE)}.")
    elif is_whole and field["stations"]:
        field.error('give "stations" or "whole_site", not both.')
    chosen = _several(field["stations"], stations, "station") or tuple(stations)
    return ReportOrder(
        name=name,
        report=report,
        every=every,
        stations=("",) if is_whole else chosen,
        at=given(field["at"].parsed(_time_of_day), ReportOrder.at),
        by=_one(field["by"], get_args(Step), "step") or _USUAL_STEP.get(every),
        formats=_several(field["formats"], FORMATS, "format") or ReportOrder.formats,
        language=_one(field["language"], LANGUAGES, "language") or language,
        send_to=tuple(
            map(recipients.__getitem__, _several(field["send_to"], recipients, "recipient"))
        ),
        keep=field["keep"].integer(1, 100_000) or ReportOrder.keep,
    )


def _time_of_day(text: str) -> time:
    hour, minute = divmod(parse_minute(text), 60)
    return time(hour % 24, minute)


def _check_recipients(order: ReportOrder, field: Field) -> None:
    for recipient in order.send_to:
        if not any(may_read(recipient, station) for station in order.stations):
            field.error(f"{recipient.name} is limited to other stations, so it would get nothing.")
        elif recipient.url and not messenger(recipient.url).attachment_support:
            field.warn(f"{recipient.name} takes no files, so it only hears that a report is ready.")
