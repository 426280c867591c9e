"""The plant's side of the soak run, which counts what it serves."""

import asyncio
import json
import time
from contextlib import suppress

import aiomqtt

from benchmarks.fleet import REGISTERS

LOGGER_TOPIC = "s0/levels"


class Link:
    """Between Nasos and one simulated device. It fails only between a reply and the next request,
    so every reply that it counts has been handed over.
    """

    def __init__(self, device_port: int) -> None:
        self.scans = 0
        self.state = "up"  # or "silent", or "hanging up"
        self._device_port = device_port

    async def serve(self, requests: asyncio.StreamReader, nasos: asyncio.StreamWriter) -> None:
        replies, device = await asyncio.open_connection("127.0.0.1", self._device_port)
        with suppress(OSError, asyncio.IncompleteReadError, asyncio.CancelledError):
            while (request := await _frame(requests)) and self.state != "hanging up":
                if self.state == "up":
                    device.write(request)
                    nasos.write(await _frame(replies))
                    # After a timeout Nasos asks for one value, only to find its place again.
                    self.scans += int.from_bytes(request[-2:]) == REGISTERS
        nasos.close()
        device.close()


async def _frame(stream: asyncio.StreamReader) -> bytes:
    head = await stream.readexactly(6)
    return head + await stream.readexactly(int.from_bytes(head[4:]))


class Logger:
    """Takes a level each second, and keeps it until the broker has it."""

    def __init__(self, port: int) -> None:
        self.taken, self.is_measuring = 0, True
        self._port, self._waiting = port, asyncio.Queue[str]()

    async def measure(self) -> None:
        while self.is_measuring:
            reading = {"ts": round(time.time(), 3), "level": 320 + self.taken % 50 / 100}
            self._waiting.put_nowait(json.dumps(reading))
            self.taken += 1
            await asyncio.sleep(1)

    async def send(self) -> None:
        message = await self._waiting.get()
        while True:
            with suppress(aiomqtt.MqttError):
                async with aiomqtt.Client("127.0.0.1", self._port, timeout=3) as client:
                    while True:
                        await client.publish(LOGGER_TOPIC, message, qos=1)
                        message = await self._waiting.get()
            await asyncio.sleep(0.5)
