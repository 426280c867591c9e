"""A lasting connection to publish on, with a retained status that says whether it is there."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence

import aiomqtt

from collector.mqtt.client import PartingClient
from collector.mqtt.failures import failure_of
from collector.retrying import is_stopping, keep_trying
from plant.devices.mqtt import Broker
from plant.outputs import Send


async def keep_publishing(
    broker: Broker,
    client_id: str,
    status_topic: str,
    work: Callable[[Send], Awaitable[None]],
    failed: Callable[[str], None],
) -> None:
    """Until cancelled. `work` begins with each connection, and `failed` hears why one has ended."""

    async def connection() -> None:
        try:
            async with _WillClient(broker, client_id, status_topic) as client:
                await client.say("online")
                await work(client.send)
        except (aiomqtt.MqttError, OSError) as error:
            if not is_stopping():
                failed(f"{failure_of(broker, error)}.")

    await keep_trying(connection)


class _WillClient(PartingClient):
    """However the connection ends, "offline" is published: by this client, or by the broker."""

    def __init__(self, broker: Broker, client_id: str, status_topic: str) -> None:
        super().__init__(broker, client_id, lambda *_: None)
        self._status_topic = status_topic
        self._client.will_set(status_topic, "offline", qos=1, retain=True)

    async def say(self, status: str) -> None:
        await self.publish(self._status_topic, status, qos=1, retain=True)

    async def send(self, messages: Sequence[tuple[str, bytes]]) -> None:
        """They leave in order, so it waits only for the last."""
        if not is_stopping():
            for topic, message in messages[:-1]:
                self.post(topic, message)
            await self.publish(*messages[-1])
        if is_stopping():
            raise asyncio.CancelledError

    async def say_goodbye(self) -> None:
        """A broker drops the will of a client that says goodbye."""
        await self.say("offline")
        await super().say_goodbye()
