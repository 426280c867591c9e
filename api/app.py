"""The HTTP application."""

from importlib.metadata import version
from pathlib import Path

import anyio
from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.gzip import GZipMiddleware
from fastapi.responses import FileResponse, JSONResponse
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline

from api.backend import Backend
from api.gate import Gate
from api.guard import Guard
from api.models import Problem
from api.routes import (
    accounts,
    advice,
    alarms,
    dashboard,
    devices,
    field_tests,
    fleet,
    imports,
    login,
    maintenance,
    planning_pages,
    readings,
    reports,
    service,
    storage,
    system_pages,
    tags,
    trips,
    words,
)
from api.speech import Speech
from historian.schema import StoreError
from plant.accounts import Forbidden
from plant.errors import NasosError
from plant.tags import UnknownName

STATIC = Path(__file__).parent / "static"
RECORD_READERS = 2

_STATUSES = {Forbidden: 403, UnknownName: 404, StoreError: 503}


def create_app(backend: Backend, gate: Gate) -> FastAPI:
    app = FastAPIOffline(
        title="Nasos",
        version=version("nasos"),
        summary="Live values, history, alarms and reports of a site's pumping stations.",
        redoc_url=None,  # it loads its logo from the internet
        swagger_ui_parameters={"validatorUrl": None},
    )
    app.state.backend, app.state.gate = backend, gate
    app.state.record_readers = anyio.CapacityLimiter(RECORD_READERS)
    app.state.planners, app.state.advice_kept = anyio.CapacityLimiter(1), {}
    of_the_plant = tags, alarms, reports, readings, field_tests, maintenance
    of_the_work = advice, trips, imports
    for public in (*of_the_plant, *of_the_work, devices, fleet, storage, login, accounts):
        app.include_router(
            public.router, responses={400: {"model": Problem}, 404: {"model": Problem}}
        )
    app.include_router(service.router)
    for private in (words, dashboard, planning_pages, system_pages):
        app.include_router(private.router)
    app.add_api_route("/", _page, include_in_schema=False)
    app.mount("/static", GZipMiddleware(StaticFiles(directory=STATIC), compresslevel=4))
    app.add_exception_handler(NasosError, _explain)
    app.add_exception_handler(RequestValidationError, _explain_invalid)
    app.add_middleware(Speech)
    app.add_middleware(Guard, gate)
    return app


async def _page() -> FileResponse:
    return FileResponse(STATIC / "index.html")


async def _explain(_: Request, error: Exception) -> JSONResponse:
    status = next((code for kind, code in _STATUSES.items() if isinstance(error, kind)), 400)
    return JSONResponse({"detail": str(error)}, status)


async def _explain_invalid(_: Request, error: Exception) -> JSONResponse:
    """Without the input, which may be long, or a NaN that JSON cannot carry."""
    assert isinstance(error, RequestValidationError)
    problems = [{key: one[key] for key in ("type", "loc", "msg")} for one in error.errors()[:20]]
    return JSONResponse({"detail": problems}, 422)
