"""The running service: collect, derive, alarm, record, publish."""

import asyncio
import gc
import logging
import math
import socket
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from dataclasses import replace

import numpy as np

from analytics.alarms.book import AlarmBook
from analytics.alarms.communication import Communication
from analytics.alarms.conditions import Rules
from analytics.alarms.monitor import Monitor, rules_of
from analytics.alarms.troubles import Trouble, Troubles
from analytics.live import LiveState
from api.imports import Imports
from api.recorded_site import as_recorded
from api.server import Server, WebPort
from collector.by_eye import ByEye
from collector.collect import Collector
from collector.faults import Faults
from historian.archive import Archive
from historian.maintenance import Repairs, renewed
from historian.recorder import Recorder
from historian.revisions import read_revisions
from historian.schema import StoreError
from historian.store import Store
from nasos.fleet.centre import Centre
from nasos.fleet.node import Node
from nasos.import_process import read_apart
from nasos.keeper import Keeper
from nasos.learning import Learning
from nasos.outputs import outputs_of
from nasos.process import suit_the_interpreter, uncollected
from nasos.site_watch import SiteWatch
from nasos.supervisor import Supervisor
from nasos.ticking import Ticking
from plant.alarms import Change
from plant.fleet import NodeHealth
from plant.journals import under_repair
from plant.language import speaking
from plant.samples import BY_EYE, Batch
from plant.site import Site
from plant.tags import EyeReading

IDLE_CHECK_PERIOD = 1.0  # of the alarms, while nothing arrives and only their delays run
LOOK_PERIOD = 1.0  # at the site file, the disk, and what others have stored

log = logging.getLogger("nasos")


class Service:
    def __init__(self, site: Site, store: Store, watch: SiteWatch | None = None) -> None:
        suit_the_interpreter(len(site.devices))
        self.stopping = False
        self.faults = Faults()
        self._ticking, self._checked = Ticking(), -math.inf
        self.troubles: dict[Trouble, str | None] = {}
        self.book = AlarmBook(*store.standing_alarms())
        self.recorder = Recorder(store)
        self.archive = Archive(store.folder)
        self.imports = Imports(store.folder, read_apart)
        self._revisions = read_revisions(store.path)
        self._repairs = renewed(Repairs(), store.path)
        site = as_recorded(site, self.archive)
        self.keeper = Keeper(site, store.folder, self._ticking.is_amid_a_round)
        self._watch, self._changing = watch, asyncio.Lock()
        self._identity = f"{socket.gethostname()} {store.path.resolve()}"
        self._centre = self._centre_for(site)
        collector = Collector(site, self._identity, self.faults)
        self._begin(collector, *self._prepare(site, collector, self.book))
        self._learning = Learning(store.path, lambda: self._monitor.early_warning)
        self._learning.notice(site, self._repairs.entries)
        self._outputs = [*outputs_of(self), self._centre or Node(self)]

    async def run(self, port: WebPort, stop: asyncio.Event) -> None:
        server, supervisor = Server(self, port), Supervisor()
        gc.freeze()  # the site's objects live long, and need not be searched for cycles
        with self.recorder, self.keeper.at_work():
            self.live.started = time.monotonic()
            self._tick()
            async with asyncio.TaskGroup() as self._tasks:
                self._collecting = self._tasks.create_task(self._collector.run(self._take))
                beside = [self._keep_looking(), *(output.run() for output in self._outputs)]
                others = [self._tasks.create_task(work) for work in beside]
                self._tasks.create_task(self._learning.keep_saving(stop))
                self._tasks.create_task(server.serve([port.socket]))
                log.info("%s is at %s", self.site.name, port.url)
                supervisor.ready()
                await self._keep_ticking(stop, supervisor)
                supervisor.stopping()
                self.stopping = server.should_exit = True
                for task in (*others, self._collecting):
                    task.cancel()

    def nodes(self) -> Sequence[NodeHealth]:
        return self._centre.health() if self._centre else ()

    def _centre_for(self, site: Site) -> Centre | None:
        async def rebuild() -> None:
            async with self._change():
                await self._change_to(replace(self.site))

        return Centre(self, self._announce, rebuild) if site.role.is_centre else None

    @speaking("en")
    def _announce(self, changes: Sequence[Change]) -> None:
        for output in self._outputs:
            output.tick(changes)

    async def enter(self, changes: Sequence[Change]) -> None:
        """What a person has done to alarms."""
        self._announce(changes)
        await self._stored("done", changes)

    async def take_readings(self, readings: Sequence[EyeReading]) -> None:
        async with self._change():
            units = {reading.tag.name: reading.tag.measure.name for reading in readings}
            await self._change_to(self.site.with_recorded(units))
            for reading in readings:
                batch = self._by_eye.batch(reading.tag.name, reading.value, reading.time)
                self.recorder.add(batch)
                if self._by_eye.is_shown(batch):
                    self.live.apply(batch)
        self._tick()
        await self._stored("taken")

    async def notice_record(self) -> None:
        """Takes up the tags of an import, a field test or a repair, from whichever process."""
        async with self._change():
            revisions = await asyncio.to_thread(read_revisions, self.archive.path)
            if revisions != self._revisions:
                self._repairs = await asyncio.to_thread(renewed, self._repairs, self.archive.path)
                await self._change_to(await asyncio.to_thread(as_recorded, self.site, self.archive))
                self._revisions = revisions
                self._learning.notice(self.site, self._repairs.entries)
                self.keeper.adopt(self.site)

    @asynccontextmanager
    async def _change(self) -> AsyncIterator[None]:
        """One at a time. Tasks and threads that begin here would inherit a request's language."""
        async with self._changing:
            with speaking("en"):
                yield

    async def _stored(self, done: str, changes: Sequence[Change] = ()) -> None:
        await asyncio.wrap_future(self.recorder.add_changes(changes))
        if self.recorder.fault:
            raise StoreError(f"{done}, but not yet stored: {self.recorder.fault}")

    def _take(self, batch: Batch) -> None:
        self.live.apply(batch)
        self.recorder.add(batch)
        self._ticking.last_scan = batch.born

    async def _keep_ticking(self, stop: asyncio.Event, supervisor: Supervisor) -> None:
        while not stop.is_set():
            await self._ticking.wait()
            with self._ticking.timed():
                self._tick()
            supervisor.alive()

    @speaking("en")  # a request may call it, and what it finds is stored and logged
    def _tick(self) -> None:
        if not self.recorder.alive:
            raise RuntimeError("the recorder has died")  # a restart is better than a silent gap
        now, wall_time = time.monotonic(), round(time.time(), 3)
        self.troubles |= self.keeper.troubles()
        self.troubles[Trouble.RECORDING] = self.recorder.fault
        self.troubles[Trouble.SITE_FILE] = self._watch.fault if self._watch else None
        changes = []
        if self.live.refresh(now, wall_time) or now - self._checked >= IDLE_CHECK_PERIOD:
            self._checked, changes = now, self._check_alarms(wall_time)
        for output in self._outputs:
            output.tick(changes)
            self.troubles |= output.troubles()

    def _check_alarms(self, wall_time: float) -> list[Change]:
        self._monitor.under_repair = under_repair(self._repairs.entries, wall_time).keys()
        if changes := self._monitor.check(self.live.frame(), np.array([wall_time])):
            self.recorder.add_changes(changes)
        return changes

    async def _keep_looking(self) -> None:
        while True:
            await asyncio.sleep(LOOK_PERIOD)
            self.keeper.trips.hear(self.nodes())
            await asyncio.to_thread(self.keeper.look_at_the_disk)
            if self._watch and (site := await asyncio.to_thread(self._watch.changed)):
                await self._reload(site)
            with suppress(StoreError):  # the recorder reports a store that fails
                await self.notice_record()

    async def _reload(self, site: Site) -> None:
        async with self._change():
            await self._change_to(await asyncio.to_thread(self._with_the_record, site))
            suit_the_interpreter(len(site.devices))
            self._revisions = None
            self.keeper.adopt(self.site)
        log.info("The changed site file is in force.")

    def _with_the_record(self, site: Site) -> Site:
        units = {tag.name: tag.measure.name for tag in self.site.tags if tag.has_samples}
        site = site.with_recorded(units)
        with suppress(StoreError):
            return as_recorded(site, self.archive)
        return site

    async def _change_to(self, site: Site) -> None:
        """The links stay open unless the devices have changed. They are polled meanwhile."""
        if site is self.site:
            return
        collector = await asyncio.to_thread(self._collector_for, site)
        # With a book of its own, since ours is in use.
        by_eye, live, monitor = await asyncio.to_thread(self._prepare, site, collector, AlarmBook())
        if is_rewired := collector is not self._collector:
            self._collecting.cancel()
            await asyncio.wait([self._collecting])
        live.started = time.monotonic()
        live.take_over(self.live)
        monitor.take_over(self._monitor)
        self._begin(collector, by_eye, live, monitor)
        if is_rewired:
            self._collecting = self._tasks.create_task(collector.run(self._take))
        self._tick()

    def _collector_for(self, site: Site) -> Collector:
        if (site.devices, site.timezone) == (self.site.devices, self.site.timezone):
            return self._collector
        return Collector(site, self._identity, self.faults)

    @uncollected()
    def _prepare(
        self, site: Site, collector: Collector, book: AlarmBook
    ) -> tuple[ByEye, LiveState, Monitor]:
        """The slow part of taking up a site, which touches nothing that is in use."""
        by_eye = ByEye(site)
        links: Rules
        if self._centre:
            live, links = self._centre.watch(site, by_eye.sources)
        else:
            live = LiveState(site, [*collector.sources, *by_eye.sources], time.monotonic())
            links = Communication(live, self.faults)
        for source in by_eye.sources:
            (name,), now = source.tags, time.time()
            with suppress(StoreError):
                last = self.archive.read([name], now - source.max_gap, now + 1, BY_EYE)[name]
                if len(last):
                    live.apply(by_eye.batch(name, last.value[-1], last.time[-1]))
        rules = [*rules_of(site), links, Troubles(self.troubles)]
        return by_eye, live, Monitor(live.site, book, rules)

    def _begin(
        self, collector: Collector, by_eye: ByEye, live: LiveState, monitor: Monitor
    ) -> None:
        self.site, self.live, self._by_eye = live.site, live, by_eye
        self._collector, self._monitor = collector, monitor
        self.faults.carry_over(live.site.devices)
        tags = [tag for tag in live.site.tags if tag.has_samples]
        self.recorder.install([*self._collector.sources, *by_eye.declared], tags)
