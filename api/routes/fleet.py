"""A centre's nodes."""

from fastapi import APIRouter
from pydantic import BaseModel, Field

from api.access import Viewer
from api.backend import Service
from plant.retelling import retold
from plant.times import iso

router = APIRouter(prefix="/api/v1", tags=["service"])


class Node(BaseModel):
    node: str
    stations: list[str]
    cut_off: bool = Field(description="It has been silent for longer than `cut_off_after`.")
    last_heard: str | None = Field(description="Null if not since the centre started.")
    clock_ahead_s: float | None = Field(description="Of the centre's, less the time under way.")
    owed_scans: int | None = Field(description="Its backlog.")
    waiting_orders: int = Field(description="Actions on its alarms that it is yet to hear of.")
    fault: str | None = Field(description="Why it cannot record, or is refused.")


@router.get("/nodes")
async def list_nodes(service: Service, caller: Viewer) -> list[Node]:
    """Empty unless this service is a fleet's centre."""
    zone = service.site.timezone
    return [
        Node(
            node=own.entry.name,
            stations=[key for key in own.entry.stations if caller.sees([key])],
            cut_off=bool((alarm := service.book.find(own.entry.cut_off_key)) and alarm.active),
            last_heard=iso(own.heard_at, zone) if own.heard_at else None,
            clock_ahead_s=own.clock_ahead and round(own.clock_ahead, 1),
            owed_scans=own.owed_scans,
            waiting_orders=own.waiting_orders,
            fault=own.fault and retold(own.fault),
        )
        for own in service.nodes()
        if caller.sees(own.entry.stations)
    ]
