"""The yardstick: pymodbus reads every device once a second, and nothing is done with the replies.

It runs on the same event loop as Nasos, and prints its CPU time per sample in seconds. Its rounds
begin so many milliseconds into each second of the monotonic clock.
"""

import asyncio
import sys
import time

from pymodbus.client import AsyncModbusTcpClient

from benchmarks.fleet import REGISTERS, SIGNALS
from nasos.process import new_loop

WARM_UP = 2


async def measure(units: int, first_port: int, seconds: int, phase: int) -> float:
    await asyncio.sleep((phase / 1000 - time.monotonic()) % 1)
    reads, origin = 0, time.monotonic()

    async def poll(port: int) -> None:
        nonlocal reads
        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:
            while time.monotonic() < origin + WARM_UP + seconds + 1:
                await client.read_holding_registers(0, count=REGISTERS)
                reads += 1
                await asyncio.sleep(1 - (time.monotonic() - origin) % 1)

    async with asyncio.TaskGroup() as tasks:
        for port in range(first_port, first_port + units):
            tasks.create_task(poll(port))
        await asyncio.sleep(WARM_UP + 0.9)
        cpu_before, reads_before = time.process_time(), reads
        await asyncio.sleep(seconds)
        return (time.process_time() - cpu_before) / ((reads - reads_before) * len(SIGNALS))


if __name__ == "__main__":
    with asyncio.Runner(loop_factory=new_loop) as runner:
        print(runner.run(measure(*map(int, sys.argv[1:]))))
