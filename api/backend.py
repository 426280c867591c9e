"""What the routes need of the running service."""

from collections.abc import Callable, Mapping
from typing import Annotated, Protocol, TypeVar

import anyio
from fastapi import Depends, Request

from analytics.alarms.book import AlarmBook
from analytics.live import LiveState
from historian.archive import Archive
from historian.recorder import Recorder
from plant.alarms import Alarm
from plant.site import Site

Result = TypeVar("Result")


class Backend(Protocol):
    site: Site
    live: LiveState
    book: AlarmBook
    archive: Archive
    recorder: Recorder
    stopping: bool

    @property
    def link_faults(self) -> Mapping[str, str]: ...

    async def acknowledge(self, alarm_id: int) -> Alarm: ...


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


Service = Annotated[Backend, Depends(_backend)]


async def from_the_record(request: Request, work: Callable[[], Result]) -> Result:
    """In a thread, and only a few at a time, so that reports never starve collection."""
    return await anyio.to_thread.run_sync(work, limiter=request.app.state.record_readers)
