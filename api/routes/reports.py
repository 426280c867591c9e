"""Reports, in each format, and their previews for the dashboard."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Annotated, Any, Literal, NamedTuple

from fastapi import APIRouter, Depends, Query, Request, Response
from fastapi.responses import JSONResponse

from api.access import Caller, Viewer
from api.alarm_report import AlarmReport
from api.backend import Backend, Service, from_the_record
from api.condition_report import ConditionReport
from api.energy_models import CostEstimate, LogSheet, PlanReport, SiteEnergyReport
from api.energy_report import EnergyReport
from api.maintenance_report import MaintenanceReport
from api.reports.asking import TITLES, Asked
from api.reports.catalogue import DESCRIBERS
from api.reports.columns import STEPS
from api.reports.description import Description
from api.reports.formats import MEDIA_TYPES, rendered
from api.reports.preview import preview
from api.routes import kept_reports
from api.routes.downloads import FILES, download
from api.routes.parameters import From, Key, To
from plant.accounting import Step
from plant.language import say
from plant.report_orders import IN_STEPS, OF_THE_SITE, Format, Report

router = APIRouter(tags=["reports"])
router.include_router(kept_reports.router)

TableKey = Annotated[
    str | None, Query(max_length=64, description="Which table a CSV holds. Default: the first.")
]


async def _period(station: Key = None, first: From = None, last: To = None) -> Asked:
    return Asked(station, first, last)


async def _steps(
    station: Key = None,
    first: From = None,
    last: To = None,
    by: Step | Literal[""] = "day",
    whole_site: bool = False,
) -> Asked:
    return Asked(station, first, last, by or None, whole_site)


async def _day(
    station: Key = None,
    day: Annotated[str | None, Query(alias="date", max_length=64)] = None,
) -> Asked:
    return Asked(station, day=day)


async def _year(
    station: Key = None,
    year: Annotated[Annotated[int, Query(ge=1970, le=2200)] | Literal[""], Query()] = "",
    whole_site: bool = False,
) -> Asked:
    return Asked(station, is_whole_site=whole_site, year=year or None)


class _Offer(NamedTuple):
    parameters: Callable[..., Any]
    model: Any
    description: str


_OFFERS: dict[Report, _Offer] = {
    "energy": _Offer(
        _steps,
        EnergyReport | SiteEnergyReport,
        "Water, energy, cost and run hours, by default of the last seven days.",
    ),
    "log-sheet": _Offer(_day, LogSheet, "A station's day by the hour, by default today."),
    "plan": _Offer(
        _steps, PlanReport, "Planned and actual water and energy, by default this month."
    ),
    "cost": _Offer(_year, CostEstimate, "A year's costs, and the cost of its water."),
    "condition": _Offer(
        _period,
        ConditionReport,
        "Why each unit's flow has fallen and what that costs, by default in the last 30 days.",
    ),
    "maintenance": _Offer(
        _period,
        MaintenanceReport,
        "A station's run hours, tasks and reliability, by default of the last 365 days.",
    ),
    "alarms": _Offer(
        _period,
        AlarmReport,
        "How many alarms called, which of them most, and how soon they were answered.",
    ),
}


def _add_routes(name: Report, offer: _Offer) -> None:
    def described(service: Backend, caller: Caller, asked: Asked) -> Description:
        view = caller.view if name == "alarms" else caller.view_with_stations
        return DESCRIBERS[name](
            view(service.site), service.archive, replace(asked, sees=caller.sees)
        )

    async def read_report(
        request: Request,
        service: Service,
        caller: Viewer,
        asked: Annotated[Asked, Depends(offer.parameters)],
        format: Format | Literal[""] = "json",
        table: TableKey = None,
    ) -> Response:
        def answer() -> Response:
            report = described(service, caller, asked)
            if not format or format == "json":
                return Response(report.data.model_dump_json(), media_type=MEDIA_TYPES["json"])
            return download(rendered(report, format, table), format, f"{report.file_stem}.{format}")

        return await from_the_record(request, answer)

    async def read_preview(
        request: Request,
        service: Service,
        caller: Viewer,
        asked: Annotated[Asked, Depends(offer.parameters)],
    ) -> Response:
        return await from_the_record(
            request, lambda: JSONResponse(preview(described(service, caller, asked)))
        )

    router.add_api_route(
        f"/api/v1/reports/{name}",
        read_report,
        name=f"read_{name.replace('-', '_')}_report",
        description=offer.description,
        response_model=offer.model,
        responses=FILES,
    )
    router.add_api_route(f"/ui/reports/{name}", read_preview, include_in_schema=False)


for _name, _offer in _OFFERS.items():
    _add_routes(_name, _offer)


@router.get("/ui/reports", include_in_schema=False)
async def list_reports(_: Viewer) -> list[dict[str, object]]:
    aliases = {"first": "from", "last": "to", "day": "date"}
    steps = [{"key": key, "title": say(title)} for key, title in STEPS.items()]
    return [
        {
            "name": name,
            "title": say(TITLES[name]),
            "parameters": [
                aliases.get(p, p) for p in inspect.signature(offer.parameters).parameters
            ],
            "steps": steps if name in IN_STEPS else [],
            "whole_site": name in OF_THE_SITE,
        }
        for name, offer in _OFFERS.items()
    ]
