"""Field tests."""

import time
from typing import Annotated

from fastapi import APIRouter, Request
from pydantic import Field, StrictFloat

from api.access import Caller, Engineer, Viewer
from api.backend import Backend, Service, from_the_record
from api.field_test_models import Result
from api.field_tests import FieldTests
from api.models import Posted
from api.routes.parameters import Key
from historian.field_tests import remove_field_test
from plant.field_tests import MAX_NOTE, MAX_POINTS, Fit, new_test, typed_points

router = APIRouter(prefix="/api/v1/field-tests", tags=["field tests"])

Text = Annotated[str, Field(max_length=200)]


class PostedTest(Posted):
    unit: Text = Field(description='As in "ps1.p1".')
    date: Text | None = Field(None, description="Needed unless the points have whole times.")
    points: list[dict[str, Text | StrictFloat | None]] = Field(
        max_length=MAX_POINTS, description='Each as in {"time": "10:20", "flow": "480 l/s"}.'
    )
    fit: Fit = "auto"
    note: str = Field("", max_length=MAX_NOTE)


def _tests(service: Backend, caller: Caller) -> FieldTests:
    return FieldTests(caller.view(service.site), service.archive, caller)


@router.get("")
async def list_field_tests(
    request: Request,
    service: Service,
    caller: Viewer,
    station: Key = None,
) -> list[Result]:
    """Oldest first, with their results by the site file as it is now."""
    return await from_the_record(request, lambda: _tests(service, caller).listed(station))


@router.get("/{id}")
async def read_field_test(request: Request, service: Service, caller: Viewer, id: int) -> Result:
    """One test, even if it is removed."""
    return await from_the_record(request, lambda: _tests(service, caller).one(id))


@router.post("")
async def post_field_test(
    request: Request, service: Service, caller: Engineer, posted: PostedTest, dry_run: bool = False
) -> Result:
    """Stores a test, which calibrates its unit. It answers once the test is on the disk."""
    tests = _tests(service, caller)
    points = typed_points(posted.points, posted.date, tests.site.timezone)
    test = new_test(
        tests.site, posted.unit, posted.date, points, time.time(), posted.fit, posted.note
    )
    caller.is_audited = True
    result = await from_the_record(request, lambda: tests.add(test, dry_run=dry_run))
    await service.notice_record()
    return result


@router.delete("/{id}")
async def delete_field_test(
    request: Request, service: Service, caller: Engineer, id: int
) -> Result:
    """The test then calibrates nothing. Its readings are kept."""
    caller.is_audited = True
    await from_the_record(request, lambda: remove_field_test(service.archive.path, id, caller))
    await service.notice_record()
    return await from_the_record(request, lambda: _tests(service, caller).one(id))
