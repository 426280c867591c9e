"""Results on MQTT. Only the status is retained: a retained number would outlive Nasos."""

import asyncio
import hashlib
import socket
from collections.abc import Awaitable, Callable, Iterator
from itertools import islice

from pydantic_core import to_json

from api.outage import Outage
from api.plc.results import SITE, Results
from plant.alarms import PRIORITIES
from plant.devices.mqtt import Broker
from plant.outputs import MqttOutput, Send

AT_ONCE = 50  # messages, between which the polls go on

# Of a broker, a client id, the status's topic, a connection's work, and who hears of a failure.
KeepPublishing = Callable[
    [Broker, str, str, Callable[[Send], Awaitable[None]], Callable[[str], None]], Awaitable[None]
]


async def publish(
    settings: MqttOutput, results: Results, keep_publishing: KeepPublishing, outage: Outage
) -> None:
    """Until cancelled."""

    async def work(send: Send) -> None:
        last = None
        while True:
            if results.heartbeat != last:
                last = results.heartbeat
                due = ((f"{settings.topic}/{t}", to_json(m)) for t, m in _messages(results))
                while messages := list(islice(due, AT_ONCE)):
                    await send(messages)
            await asyncio.sleep(settings.every)
            outage.end()  # only now, since a broker may take a login and then drop the client

    # Always the same, so the broker ends a dead connection, will and all, before the new "online".
    digest = hashlib.sha256(f"{socket.gethostname()} {settings.topic}".encode()).hexdigest()
    client_id = settings.broker.client_id or f"nasosplc{digest[:15]}"
    status_topic = f"{settings.topic}/status"
    await keep_publishing(settings.broker, client_id, status_topic, work, outage.begin)


def _messages(results: Results) -> Iterator[tuple[str, dict[str, object]]]:
    """Each is made just before it is sent, and is of one moment."""
    for owner in (*results.owners(), SITE):
        alarms = results.alarms(owner)
        message: dict[str, object] = {
            "time": results.time_as_text,
            "heartbeat": results.heartbeat,
            "worst_priority": PRIORITIES[alarms.worst - 1] if alarms.worst else None,
            "active": sorted(alarms.active),
            "unacknowledged": sorted(alarms.unacknowledged),
        }
        if owner == SITE:
            yield "heartbeat", message
        elif values := results.values(owner):
            yield f"results/{owner.replace('.', '/')}", message | {"values": values}
