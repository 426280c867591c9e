"""What the routes need of the running service."""

from collections.abc import Callable, Mapping, Sequence
from typing import Annotated, Protocol, TypeVar

import anyio
from fastapi import Depends, Request

from analytics.alarms.book import AlarmBook
from analytics.alarms.troubles import Trouble
from analytics.live import LiveState
from api.imports import Imports
from historian.archive import Archive
from historian.recorder import Recorder
from plant.alarms import Change
from plant.fleet import NodeHealth
from plant.health import LinkHealth
from plant.heap import tidily
from plant.site import Site
from plant.tags import EyeReading

Result = TypeVar("Result")


class Faults(Protocol):
    """Why each failing device cannot be read, and how well each has worked."""

    @property
    def health(self) -> Mapping[str, LinkHealth]: ...

    def copy(self) -> dict[str, str]: ...


class Keeper(Protocol):
    last_backup: float | None

    @property
    def lines_sent(self) -> int: ...

    def back_up_now(self) -> None: ...


class Backend(Protocol):
    site: Site
    live: LiveState
    book: AlarmBook
    archive: Archive
    imports: Imports
    recorder: Recorder
    troubles: dict[Trouble, str | None]
    stopping: bool

    @property
    def faults(self) -> Faults: ...

    @property
    def keeper(self) -> Keeper: ...

    def nodes(self) -> Sequence[NodeHealth]: ...

    async def enter(self, changes: Sequence[Change]) -> None: ...

    async def take_readings(self, readings: Sequence[EyeReading]) -> None: ...

    async def notice_record(self) -> None: ...


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


Service = Annotated[Backend, Depends(_backend)]


async def from_the_record(request: Request, work: Callable[[], Result]) -> Result:
    """In a thread, and only a few at a time, so that reports never starve collection."""
    return await anyio.to_thread.run_sync(tidily, work, limiter=request.app.state.record_readers)
