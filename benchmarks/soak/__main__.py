"""The simulator for 20 minutes, while links drop, the broker and the database restart, reports are
made and browsers come and go. The service feeds VictoriaMetrics and reports to a centre.

Memory, tasks, threads and file handles must stay flat, and every sample served must be stored.
"""

import argparse
import asyncio
import json
import random
import re
import statistics
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import httpx
import psutil
import yaml

from benchmarks.fleet import SIGNALS, fleet_site
from benchmarks.running import nasos
from benchmarks.servers import Server, free_port, mosquitto, victoria_metrics
from benchmarks.soak import people
from benchmarks.soak.plant import LOGGER_TOPIC, Link, Logger
from historian.archive import Archive

UNITS, FIRST_PORT = 12, 22_000
LOOK_PERIOD, CATCHING_UP = 5.0, 45.0
# By which the last quarter's median may exceed the second quarter's. The first is warming up.
ALLOWED_GROWTH = {"MiB": 0.05, "tasks": 0.1, "threads": 0.2, "files": 0.1}

Looks = list[dict[str, float]]


def site_of(relays: list[int], broker: int, database: int) -> dict[str, Any]:
    site: dict[str, Any] = yaml.safe_load(fleet_site(UNITS, FIRST_PORT))
    for device, port in zip(site["devices"].values(), relays, strict=True):
        device["modbus"] |= {"port": port, "timeout": "5 s"}
    level = {"topic": LOGGER_TOPIC, "field": "level", "time_field": "ts", "unit": "m"}
    link = {"host": "127.0.0.1", "port": broker}
    site["devices"]["logger"] = {"mqtt": link, "points": {"s0.lower_level": level}}
    site["influxdb"] = {"url": f"http://127.0.0.1:{database}", "bucket": "pumps"}
    return site | {"fleet": link, "plc": {"mqtt": link}}


async def break_things(links: list[Link], servers: list[Server], tally: Counter[str]) -> None:
    """Whatever it breaks, it mends before it ends."""
    dice = random.Random(1)
    while True:
        await asyncio.sleep(dice.uniform(5, 15))
        chosen, server = dice.sample(links, dice.choice([1, 3, len(links)])), dice.choice(servers)
        for link in chosen:
            link.state = dice.choice(["silent", "hanging up"])
        if restarts := dice.random() < 0.6:
            server.stop()
        tally.update({"links dropped": len(chosen), "server restarts": restarts})
        try:
            await asyncio.sleep(dice.uniform(2, 25))
        finally:
            for link in chosen:
                link.state = "up"
            if restarts:
                await asyncio.to_thread(server.start)


def look(process: psutil.Process, url: str) -> dict[str, float]:
    metrics = httpx.get(f"{url}/metrics", timeout=60, trust_env=False).text
    memory = process.memory_info()
    return {
        # Without the pages of files: the kernel drops those at will, which would hide a leak.
        "MiB": (memory.rss - memory.shared) / 2**20,
        "tasks": float(re.findall(r"(?m)^nasos_tasks (\S+)", metrics)[0]),
        "threads": process.num_threads(),
        "files": process.num_fds(),
    }


@contextmanager
def people_at_work(url: str, tally: Counter[str]) -> Iterator[None]:
    done = threading.Event()
    threads = [
        threading.Thread(target=w, args=(url, done, tally)) for w in (people.browse, people.ask)
    ]
    for thread in threads:
        thread.start()
    yield
    tally["people who gave up"] += sum(not thread.is_alive() for thread in threads)
    done.set()
    for thread in threads:
        thread.join()


async def soak(folder: Path, seconds: float, stack: ExitStack) -> bool:
    tally, links = Counter[str](), [Link(FIRST_PORT + n) for n in range(UNITS)]
    servers = [stack.enter_context(make(folder)) for make in (mosquitto, victoria_metrics)]
    (folder / "plant.yaml").write_text(fleet_site(UNITS, FIRST_PORT), encoding="utf-8")
    stack.enter_context(nasos("simulate", folder / "plant.yaml", port=FIRST_PORT + UNITS - 1))
    relays = [await asyncio.start_server(link.serve, "127.0.0.1", 0) for link in links]
    site = site_of([own.sockets[0].getsockname()[1] for own in relays], *(s.port for s in servers))
    (folder / "site.yaml").write_text(yaml.safe_dump(site), encoding="utf-8")
    services = {}
    for name, options in (("centre", ["--centre"]), ("node", [])):
        port = free_port()
        command = "run", folder / "site.yaml", "--data", folder / name, "--port", port, *options
        process = await asyncio.to_thread(stack.enter_context, nasos(*command, port=port))
        services[name] = process, f"http://127.0.0.1:{port}"
    await asyncio.sleep(15)  # a broker keeps nothing for a client that has never subscribed
    logger, looks = Logger(servers[0].port), {name: Looks() for name in services}
    tasks = [asyncio.create_task(work) for work in (logger.measure(), logger.send())]
    breaking, end = asyncio.create_task(break_things(links, servers, tally)), time.time() + seconds
    with ExitStack() as visitors:
        visitors.enter_context(people_at_work(services["node"][1], tally))
        while time.time() < end:
            await asyncio.sleep(LOOK_PERIOD)
            for name, service in services.items():
                looks[name].append(await asyncio.to_thread(look, *service))
        await asyncio.to_thread(visitors.close)
    breaking.cancel()
    await asyncio.wait([breaking])
    logger.is_measuring = False
    for link in links:
        link.state = "silent"
    await asyncio.sleep(CATCHING_UP)
    tasks[1].cancel()
    print(", ".join(f"{count} {what}" for what, count in tally.items()))
    served = len(SIGNALS) * sum(link.scans for link in links) + logger.taken
    verdicts = [is_flat(name, own) for name, own in looks.items()]
    verdicts.append(is_whole(folder, servers[1].port, served))
    return all(verdicts) and not tally["failed requests"] + tally["people who gave up"]


def is_flat(name: str, looks: Looks) -> bool:
    size, verdicts = len(looks) // 4, []
    for what, allowed in ALLOWED_GROWTH.items():
        quarters = [
            statistics.median(one[what] for one in looks[n * size :][:size]) for n in range(4)
        ]
        verdicts.append(quarters[3] <= quarters[1] * (1 + allowed))
        shown = "".join(f"{median:7.0f}" for median in quarters)
        print(f"{name:7}{what:8} by quarter{shown}", "" if verdicts[-1] else " GROWS")
    return all(verdicts)


def is_whole(folder: Path, database: int, served: int) -> bool:
    stored = {}
    for name in ("node", "centre"):
        archive = Archive(folder / name)
        stored[name] = sum(map(len, archive.read(list(archive.tags()), 0, 4e9).values()))
    with httpx.Client(base_url=f"http://127.0.0.1:{database}", timeout=60, trust_env=False) as api:
        api.get("/internal/force_flush")
        signals = "|".join([*SIGNALS, "lower_level"])
        query = {"match[]": f'nasos_quality{{signal=~"{signals}"}}', "start": "1"}
        rows = map(json.loads, api.get("/api/v1/export", params=query).text.splitlines())
    stored["database"] = len({(str(r["metric"]), t) for r in rows for t in r["timestamps"]})
    print(f"samples served {served:,};", ", ".join(f"{k} {n:,}" for k, n in stored.items()))
    return set(stored.values()) == {served}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=20)
    seconds = 60 * parser.parse_args().minutes
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        sys.exit(not asyncio.run(soak(Path(folder), seconds, stack)))


if __name__ == "__main__":
    main()
