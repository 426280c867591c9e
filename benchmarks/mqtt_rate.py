"""How fast the service takes messages from Mosquitto, beside a bare aiomqtt subscriber.

Each unit sends its 20 signals and their time as one JSON message. A backlog of them waits at the
broker, with QoS 1, and each subscriber takes it as fast as it can.
"""

import argparse
import asyncio
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import aiomqtt

from benchmarks.devices import SIMULATED_UNITS, simulated
from benchmarks.fleet import SIGNALS, equipped_site
from benchmarks.running import cpu_of, service, write_site
from benchmarks.servers import free_port, mosquitto
from nasos.process import new_loop

UNITS = 600


def _site(port: int, folder: Path) -> Path:
    site = equipped_site(UNITS, free_port() - UNITS, 1)  # the port is for PLCs
    for signal, point in site["point_lists"]["unit"].items():
        del point["address"], point["type"]
        point |= {"topic": "units/{station}/{unit}", "field": signal, "time_field": "time"}
    for device in site["devices"].values():
        del device["modbus"]
        device["mqtt"] = {"host": "127.0.0.1", "port": port}
    return write_site(site, folder)


def _messages(seconds: int) -> Iterator[tuple[str, str]]:
    first = int(time.time()) - seconds
    for second, readings in enumerate(simulated(seconds, SIMULATED_UNITS).round(3).tolist()):
        for unit in range(UNITS):
            fields = dict(zip(SIGNALS, readings[unit % SIMULATED_UNITS], strict=True))
            yield (
                f"units/s{unit // 3}/p{unit % 3 + 1}",
                json.dumps(fields | {"time": first + second}),
            )


def _bare_client(port: int) -> aiomqtt.Client:
    return aiomqtt.Client("127.0.0.1", port, identifier="bare", clean_session=False)


async def _queue(port: int, seconds: int) -> None:
    async with _bare_client(port) as client:
        await client.subscribe("units/#", qos=1)
    async with aiomqtt.Client("127.0.0.1", port) as client:
        for topic, payload in _messages(seconds):
            await client.publish(topic, payload, qos=1)


async def _bare(port: int, count: int) -> tuple[float, float]:
    """Messages a second, and CPU for each."""
    async with _bare_client(port) as client:
        began, cpu = time.monotonic(), time.process_time()
        for _ in range(count):
            await anext(client.messages)
        return count / (time.monotonic() - began), (time.process_time() - cpu) / count


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--backlog", type=int, default=60, help="seconds of each unit's messages")
    options = parser.parse_args()
    count = UNITS * options.backlog
    with (
        tempfile.TemporaryDirectory() as name,
        mosquitto(Path(name)) as broker,
        service(_site(broker.port, Path(name)), free_port()) as running,
        asyncio.Runner(loop_factory=new_loop) as runner,
    ):
        time.sleep(3)
        running.process.suspend()  # for less than the broker's patience
        try:
            runner.run(_queue(broker.port, options.backlog))
            rates = {"bare aiomqtt": runner.run(_bare(broker.port, count))}
        finally:
            began, cpu = time.monotonic(), cpu_of(running.process)
            running.process.resume()
        while running.metric("samples_total") < count * len(SIGNALS):
            if time.monotonic() - began > 120:
                sys.exit("The service has not stored every sample.")
            time.sleep(0.5)
        rates["Nasos"] = count / (time.monotonic() - began), (cpu_of(running.process) - cpu) / count
    for subscriber, (rate, each) in rates.items():
        print(
            f"{subscriber:13}{rate:7,.0f} messages or {rate * len(SIGNALS):7,.0f} samples a "
            f"second, {each * 1e6:4.0f} µs of CPU a message"
        )


if __name__ == "__main__":
    main()
