"""A fleet's Modbus devices, light enough to share two cores with what polls them.

They play readings that the simulator has made beforehand, and note when each request arrives, so
that a poller is judged from outside.
"""

import asyncio
import multiprocessing
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import numpy as np

from benchmarks.fleet import REGISTERS, SIGNALS, fleet_site
from nasos.process import new_loop
from plant.samples import Array
from plant.sitefile import load_site
from simulator.instruments import Instruments
from simulator.scenarios import Scenario

SIMULATED_UNITS = 30  # the others repeat them
SIMULATED_SECONDS = 1200  # and then the readings begin again
LATE = 1.5  # periods after the poll before
_REQUEST = 12  # bytes


def simulated(seconds: int, units: int) -> Array:
    """By second, unit and signal, in the units of the devices' registers."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fleet.yaml")
        path.write_text(fleet_site(units, 1), encoding="utf-8")
        site = load_site(path)
    instruments = Instruments(site, Scenario())
    readings = instruments.read(time.time() + np.arange(seconds, dtype=float))
    raw = [
        (readings[instruments.rows[point.tag]] - point.bias) / point.gain
        for device in site.devices.values()
        for point in device.points
    ]
    return np.array(raw).T.reshape(seconds, units, len(SIGNALS))


@dataclass(frozen=True)
class Polls:
    """The reads of a device's first register, over some time."""

    seconds: float
    registers: int  # that were read in all
    gaps: Array  # from the poll before
    silence: Array  # at the end, by device

    @property
    def samples(self) -> float:
        return self.registers / REGISTERS * len(SIGNALS)

    @property
    def longest_gap(self) -> float:
        return float(np.append(self.gaps, self.silence).max())

    def on_time(self, period: float) -> float:
        """A share of those due. A gap of several periods holds several that were not on time."""
        gaps = np.append(self.gaps, self.silence[self.silence > LATE * period])
        late = np.round(gaps[gaps > LATE * period] / period).sum()
        good = np.count_nonzero(gaps <= LATE * period)
        return float(good / (good + late))


class Devices:
    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    def polls(self) -> Polls:
        """Since the last call."""
        self._pipe.send(None)
        polls: Polls = self._pipe.recv()
        return polls


@contextmanager
def serving(units: int, first_port: int, scatter: float = 0) -> Iterator[Devices]:
    """Each device takes its own time to answer, from none to `scatter` seconds."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(units, first_port, scatter, theirs), daemon=True)
    process.start()
    theirs.close()
    try:
        ours.recv()
        yield Devices(ours)
    finally:
        process.terminate()
        process.join()


class _Fleet:
    def __init__(self, units: int) -> None:
        film = simulated(SIMULATED_SECONDS, SIMULATED_UNITS).astype(">f4")
        self._images: list[list[bytes]] = [[unit.tobytes() for unit in second] for second in film]
        self._began = self._since = time.monotonic()
        self._polled, self._gaps, self._registers = [self._began] * units, list[float](), 0

    def answer(self, unit: int, request: bytes) -> bytes:
        now, address, count = time.monotonic(), request[9], request[11]
        if address == 0:
            self._gaps.append(now - self._polled[unit])
            self._polled[unit] = now
        self._registers += count
        image = self._images[int(now - self._began) % SIMULATED_SECONDS][unit % SIMULATED_UNITS]
        head = b"%s%c%s%c" % (request[:5], 3 + 2 * count, request[6:8], 2 * count)
        return head + image[2 * address : 2 * (address + count)]

    def polls(self) -> Polls:
        now = time.monotonic()
        silence = now - np.array(self._polled)
        polls = Polls(now - self._since, self._registers, np.array(self._gaps), silence)
        self._since, self._gaps, self._registers = now, [], 0
        return polls


class _Device(asyncio.Protocol):
    def __init__(self, fleet: _Fleet, unit: int, delay: float) -> None:
        self._fleet, self._unit, self._delay = fleet, unit, delay

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        def write(reply: bytes) -> None:
            if not transport.is_closing():
                transport.write(reply)

        def later(reply: bytes) -> None:
            asyncio.get_running_loop().call_later(self._delay, write, reply)

        self._write = later if self._delay else transport.write

    def data_received(self, data: bytes) -> None:
        for start in range(0, len(data), _REQUEST):
            self._write(self._fleet.answer(self._unit, data[start : start + _REQUEST]))


def _serve(units: int, first_port: int, scatter: float, pipe: Connection) -> None:
    fleet, loop = _Fleet(units), new_loop()
    for unit, delay in enumerate(np.random.default_rng(0).uniform(0, scatter, units).tolist()):
        device = partial(_Device, fleet, unit, delay)
        loop.run_until_complete(loop.create_server(device, "127.0.0.1", first_port + unit))

    def report() -> None:
        try:
            pipe.recv()
            pipe.send(fleet.polls())
        except EOFError:
            loop.stop()

    loop.add_reader(pipe.fileno(), report)
    os.set_blocking(pipe.fileno(), True)  # a report is larger than the pipe
    pipe.send(None)
    loop.run_forever()
