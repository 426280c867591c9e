"""What a centre costs with many nodes, and what a node's link has to carry."""

import argparse
import asyncio
import resource
import tempfile
import time
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from benchmarks.devices import SIMULATED_UNITS, serving
from benchmarks.fleet import SIGNALS, UNITS_PER_STATION, fleet_site
from benchmarks.nodes import StandIn, Tally
from benchmarks.past import readings, store_scans
from benchmarks.running import Service, cpu_of, service, write_site
from benchmarks.servers import free_port, mosquitto
from historian.sealing import SEAL_PERIOD
from plant.sitefile import load_site
from plant.times import DAY

FIRST_PORT = 24000
WIDTH = UNITS_PER_STATION * len(SIGNALS)
HEADERS = 2 * 52  # of TCP/IP, for a segment and its acknowledgement
SEGMENT = 1400


async def get(running: Service, path: str) -> Any:
    """In a thread, since the links and the stand-ins run on this loop."""
    return (await asyncio.to_thread(running.http.get, f"/api/v1/{path}")).json()


async def samples_of(running: Service) -> float:
    return await asyncio.to_thread(running.metric, "samples_total")


def site_file(folder: Path, stations: int, port: int, **fleet: object) -> Path:
    site = yaml.load(fleet_site(UNITS_PER_STATION * stations, FIRST_PORT), yaml.CSafeLoader)
    return write_site(site | {"fleet": {"host": "127.0.0.1", "port": port} | fleet}, folder)


class Link:
    """To the broker, at so many bytes a second each way."""

    def __init__(self, broker: int, speed: float = np.inf, delay: float = 0) -> None:
        self.port, self.carried = free_port(), 0
        self._broker, self._speed, self._delay = broker, speed, delay

    async def open(self) -> "Link":
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", self.port)
        return self

    async def _serve(self, from_node: asyncio.StreamReader, node: asyncio.StreamWriter) -> None:
        from_broker, broker = await asyncio.open_connection("127.0.0.1", self._broker)
        with suppress(OSError, asyncio.CancelledError):
            await asyncio.gather(self._carry(from_node, broker), self._carry(from_broker, node))

    async def _carry(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        loop = asyncio.get_running_loop()
        while data := await reader.read(SEGMENT):
            self.carried += len(data) + HEADERS
            await asyncio.sleep((len(data) + HEADERS) / self._speed)
            if self._delay:
                loop.call_later(self._delay, writer.write, data)
            else:
                writer.write(data)
        writer.close()


async def many(folder: Path, broker: int, options: argparse.Namespace) -> None:
    duties = ["notifications", *([] if options.no_history else ["history"])]
    path = site_file(folder, options.stations, broker, every=options.every, at_centre=duties)
    site = load_site(path)
    film, tally, began = readings(site, 300), Tally(), time.monotonic()
    with service(path, free_port(), "--centre") as centre:
        used = partial(cpu_of, centre.process)
        print(f"started in {time.monotonic() - began:.0f} s, with {used():.0f} s of CPU")
        nodes, began, cpu = [], time.monotonic(), used()
        for number, key in enumerate(site.stations):
            first = number * UNITS_PER_STATION % SIMULATED_UNITS
            node = StandIn(site, key, film[:, first : first + UNITS_PER_STATION], tally)
            nodes.append(asyncio.create_task(node.run(number / options.stations)))
        last = f"tags/{key}.p1.power"
        while len(tally.receipts) < len(nodes) or (await get(centre, last))["quality"] != "good":
            await asyncio.sleep(1)
        print(f"all joined in {time.monotonic() - began:.0f} s, {used() - cpu:.0f} s of CPU")
        await asyncio.sleep(20)
        began, cpu, made, stored = time.monotonic(), used(), tally.made, await samples_of(centre)
        tally.receipts.clear()
        await asyncio.sleep(options.seconds)
        seconds, cpu = time.monotonic() - began, used() - cpu
        made, stored = tally.made - made, await samples_of(centre) - stored
        cut_off = sum(node["cut_off"] for node in await get(centre, "nodes"))
        print(f"{len(nodes):,} nodes: {cpu / seconds:.0%} of a core, {cut_off} cut off")
        print(f"memory: {centre.peak_memory():.0f} MiB at most")
        print(f"{made / seconds:,.0f} samples a second sent, {stored / seconds:,.0f} stored")
        middle, late = np.percentile(tally.receipts, [50, 99])
        print(f"from a parcel to its receipt: median {middle:.2f} s, 99 % within {late:.2f} s")
        for task in nodes:
            if not task.cancel():
                task.result()


async def traffic(folder: Path, broker: int, options: argparse.Namespace) -> None:
    links = {every: await Link(broker).open() for every in ("5 s", "60 s")}
    with ExitStack() as stack:
        path = site_file(folder / "centre", 2, broker, every="60 s")
        stack.enter_context(service(path, free_port(), "--centre"))
        for number, (every, link) in enumerate(links.items()):
            path = site_file(folder / every, 2, link.port, every=every)
            stack.enter_context(service(path, free_port(), "--stations", f"s{number}"))
        await asyncio.sleep(30)
        for link in links.values():
            link.carried = 0
        await asyncio.sleep(options.seconds)
        for every, link in links.items():
            a_day = link.carried / options.seconds * DAY
            print(f"every {every}: {a_day / 1e6:.1f} MB a day, both ways, with TCP/IP's headers")


async def backlog(folder: Path, broker: int, options: argparse.Namespace) -> None:
    link = await Link(broker, options.speed, options.delay).open()
    path = site_file(folder / "node", 1, link.port)
    a_day = np.arange(DAY, dtype=float) + (time.time() // DAY - 2) * DAY
    store_scans(load_site(path), path.with_name("data"), a_day, int(SEAL_PERIOD))
    with (
        service(site_file(folder / "centre", 1, broker), free_port(), "--centre") as centre,
        service(path, free_port()) as node,
    ):
        began, owed, waits, stale = time.monotonic(), UNITS_PER_STATION * DAY, list[float](), []
        entered = None
        while owed != 0 and time.monotonic() - began < options.seconds:
            await asyncio.sleep(0.25)
            if not await samples_of(centre):
                continue
            owed = (await get(centre, "nodes"))[0]["owed_scans"]
            stale.append((await get(centre, "tags/s0.p1.power"))["quality"] == "stale")
            # An entry of the journal of defects waits for the next parcel as an alarm does.
            if entered is None:
                defect = {"unit": "s0.p1", "note": "a gland leaks"}
                node.http.post("/api/v1/maintenance/defects", json=defect)
                entered = time.monotonic()
            elif len(await get(centre, "maintenance?station=s0")) > len(waits):
                waits.append(time.monotonic() - entered)
                entered = None
        seconds, stored = time.monotonic() - began, await samples_of(centre)
        drained = (stored - await samples_of(node)) / (WIDTH * DAY)
        print(f"{drained:.1%} of a day in {seconds:.0f} s, so all in {seconds / drained:,.0f} s")
        print(f"{link.carried / stored:.2f} bytes a sample, stale {np.mean(stale):.0%} of the time")
        print(f"news waited up to {max(waits, default=np.nan):.1f} s")


def main() -> None:
    runs = {run.__name__: run for run in (many, traffic, backlog)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", choices=runs)
    parser.add_argument("--seconds", type=int, default=120)
    parser.add_argument("--stations", type=int, default=1600, help="for many")
    parser.add_argument("--every", default="5 s", help="for many")
    parser.add_argument("--no-history", action="store_true", help="for many")
    parser.add_argument("--speed", type=float, default=np.inf, help="for backlog: bytes a second")
    parser.add_argument("--delay", type=float, default=0, help="for backlog: seconds each way")
    options = parser.parse_args()
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        broker = stack.enter_context(mosquitto(folder))
        if options.run != "many":
            stack.enter_context(serving(2 * UNITS_PER_STATION, FIRST_PORT))
        asyncio.run(runs[options.run](folder, broker.port, options))


if __name__ == "__main__":
    main()
