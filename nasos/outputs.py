"""What the service tells others unasked."""

from collections.abc import Sequence
from typing import Protocol

from analytics.alarms.troubles import Trouble
from api.backend import Backend
from api.notifications.notifier import Notifier
from api.plc.output import Plc
from collector.mqtt.publisher import keep_publishing
from nasos.report_schedule import ReportSchedule
from plant.alarms import Change


class Output(Protocol):
    """It reads `site` and `live` from the service each time, since a reload replaces them."""

    async def run(self) -> None:
        """Until cancelled. No fault of the other side ends it."""

    def tick(self, changes: Sequence[Change]) -> None:
        """After each refresh of the live state, and each action of a person. It must not block."""

    def troubles(self) -> dict[Trouble, str | None]: ...


def outputs_of(service: Backend) -> list[Output]:
    return [Notifier(service), Plc(service, keep_publishing), ReportSchedule(service)]
