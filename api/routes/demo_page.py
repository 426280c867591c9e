"""The demo's switch. A service that watches a real plant has none."""

from dataclasses import asdict
from typing import Any

from fastapi import APIRouter
from pydantic import Field

from api.access import Caller, Dispatcher, Viewer
from api.backend import Backend, Service
from api.demonstration import Demonstration
from api.models import Posted
from plant.accounts import Forbidden
from plant.tags import UnknownName

router = APIRouter(prefix="/demo")


class Choice(Posted):
    scenario: str = Field(max_length=200)
    target: str | None = Field(None, max_length=200)


@router.get("")
async def read_switch(service: Service, caller: Viewer) -> dict[str, Any] | None:
    if not isinstance(service, Demonstration) or caller.stations is not None:
        return None
    fault = service.fault and asdict(service.fault)
    return {"scenarios": service.scenarios, "targets": service.targets(), "fault": fault}


@router.put("/fault")
async def switch_on(service: Service, caller: Dispatcher, body: Choice) -> dict[str, Any] | None:
    """It takes the place of any other."""
    _demonstration(service, caller).strike(body.scenario, body.target)
    return await read_switch(service, caller)


@router.delete("/fault")
async def switch_off(service: Service, caller: Dispatcher) -> dict[str, Any] | None:
    _demonstration(service, caller).mend()
    return await read_switch(service, caller)


def _demonstration(service: Backend, caller: Caller) -> Demonstration:
    if not isinstance(service, Demonstration):
        raise UnknownName('only "nasos demo" simulates faults.')
    if caller.stations is not None:
        raise Forbidden("a fault reaches other stations, and your account is limited by station.")
    return service
