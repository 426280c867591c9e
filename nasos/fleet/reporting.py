"""A node's exchange with its centre: states and parcels go up, and orders come down."""

import asyncio
import hashlib
import math
import time
from collections import deque
from contextlib import suppress

from analytics.alarms.orders import obey
from analytics.live import LiveState
from api.backend import Backend
from historian.fleet.messages import Answer, Names, State, Unreadable
from historian.fleet.outgoing import Outgoing
from historian.schema import StoreError
from nasos.fleet.link import Link, parts_of
from nasos.fleet.pace import Pace
from nasos.fleet.store_thread import StoreThread, wait_for
from plant.alarms import Change
from plant.fleet import Fleet
from plant.retelling import worded

LEAST_PAUSE = 0.1  # between two states, or two parcels that are not full
LEAST_PATIENCE = 2.0  # with a receipt, beyond the time in which values turn stale
USUAL_PATIENCE = 17.0
LONGEST_PATIENCE = 120.0


class Reporting:
    def __init__(
        self,
        service: Backend,
        fleet: Fleet,
        name: str,
        link: Link,
        outgoing: Outgoing,
        store: StoreThread,
    ) -> None:
        self._service, self._fleet, self._name = service, fleet, name
        self._link, self._outgoing, self._store = link, outgoing, store
        self._centre: str | None = None
        self._began, self._answered = time.monotonic(), -math.inf
        self._refusal: str | None = None
        self._layout: _Layout | None = None
        self._wants_names = True
        self._orders: dict[str, Change] = {}
        self._obeyed: set[str] = set()
        self._parcel: str | None = None  # the id of the one under way
        self._unsent: deque[bytes] = deque()  # its parts
        self._stored: str | None = None
        self._is_unexpected = False
        self._state_due, self._news = asyncio.Event(), asyncio.Event()
        self._receipt, self._ordered = asyncio.Event(), asyncio.Event()

    async def run(self) -> None:
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(self._keep_obeying())
            works = self._send_states, self._send_parcels
            await self._link.keep([f"{self._name}/answer"], self._receive, *works)

    def hurry(self) -> None:
        """An alarm has changed."""
        self._news.set()
        self._state_due.set()

    def silence(self) -> str | None:
        """Why the centre does not get what is sent."""
        if time.monotonic() - max(self._began, self._answered) > self._fleet.cut_off_after:
            return worded("the centre does not answer.")
        return self._refusal

    def _is_heard(self) -> bool:
        return time.monotonic() - self._answered <= self._fleet.stale_after

    def _receive(self, _name: str, _kind: str, payload: bytes) -> None:
        try:
            answer = Answer.unpacked(payload)
        except Unreadable:
            return
        # A second centre, such as a trial, must not make this node begin again and again.
        is_rival = answer.centre != self._centre and self._is_heard()
        if is_rival or answer.identity not in (self._outgoing.identity, ""):
            return
        if not self._is_heard() or answer.wants_names:  # it was away, and may have lost a parcel
            self._news.set()
            self._receipt.set()
        self._centre, self._answered = answer.centre, time.monotonic()
        if answer.wants_names and not self._wants_names:
            self._wants_names = True
            self._state_due.set()
        if answer.refusal:
            self._refusal = worded("the centre refuses: {reason}", reason=answer.refusal)
        if self._parcel and self._parcel in (answer.stored, answer.unexpected):
            self._stored, self._is_unexpected = answer.stored, not answer.stored
            self._refusal = None
            self._receipt.set()
        if not (answer.stored or answer.unexpected or answer.refusal or answer.wants_names):
            self._refusal = self._refusal if self._stored != self._parcel else None
            self._obeyed &= answer.orders.keys()  # the centre has taken note of the others
            self._orders |= {id: o for id, o in answer.orders.items() if id not in self._obeyed}
            self._ordered.set()

    async def _send_states(self) -> None:
        while True:
            live, began = self._service.live, time.monotonic()
            fault = self._service.recorder.fault or self._store.fault
            if self._layout is None or self._layout.live is not live:
                self._layout, self._wants_names = _Layout(live), True
            state = State(
                identity=self._outgoing.identity,
                time=time.time(),
                layout=self._layout.digest,
                names=self._layout.names if self._wants_names else None,
                fault=fault and fault[:1000],
                owed_scans=self._outgoing.owed_scans,
                obeyed=[] if fault else list(self._obeyed),  # a restart would lose them
            )
            self._wants_names = False
            await self._link.send(
                self._name, "state", state.packed(*live.shown(self._layout.places))
            )
            await asyncio.sleep(LEAST_PAUSE)
            await wait_for(self._state_due, began + self._fleet.every - time.monotonic())

    async def _send_parcels(self) -> None:
        """After a lost connection it goes on with the part that it had reached."""
        usual = patience = min(self._fleet.stale_after + LEAST_PATIENCE, USUAL_PATIENCE)
        pace = Pace()
        while True:
            if self._is_heard() and await self._prepare(pace.samples):
                began = time.monotonic()
                while self._unsent:
                    await self._link.send(self._name, "parcel", self._unsent[0])
                    self._unsent.popleft()
                if not self._is_settled():
                    self._receipt.clear()
                    await wait_for(self._receipt, patience)
                is_stored = self._stored == self._parcel
                pace.note(time.monotonic() - began, is_stored and self._outgoing.has_more)
                patience = usual if self._is_settled() else min(2 * patience, LONGEST_PATIENCE)
                if not is_stored or self._outgoing.has_more or self._outgoing.owed_scans:
                    continue
            await wait_for(self._news, self._fleet.every)
            await asyncio.sleep(LEAST_PAUSE)

    def _is_settled(self) -> bool:
        return self._stored == self._parcel or self._is_unexpected

    async def _prepare(self, samples: int) -> bool:
        """Whether there is a parcel to send."""
        if self._is_unexpected:
            await self._store.do(self._outgoing.begin_again)
            self._is_unexpected, self._parcel = False, None
            self._unsent.clear()
        elif self._unsent and self._stored != self._parcel:
            return True
        self._news.clear()
        # An alarm that has just been raised may not be on the disk yet.
        await asyncio.wrap_future(self._service.recorder.add_changes([]))
        packed = await self._store.do(self._outgoing.due, self._stored, samples)
        if self._outgoing.is_repeat:
            self._news.set()
        if packed:
            self._parcel, self._unsent = packed.id, deque(parts_of(*packed))
        return bool(packed)

    async def _keep_obeying(self) -> None:
        while await self._ordered.wait():
            self._ordered.clear()
            orders = dict(self._orders)
            new = (
                await self._store.do(self._outgoing.not_entered, list(orders.values()))
                if orders
                else []
            )
            if changes := [change for order in new if (change := obey(self._service.book, order))]:
                with suppress(StoreError):  # they hold, and are stored when the disk works again
                    await self._service.enter(changes)
            for id in orders:
                self._obeyed.add(id)
                del self._orders[id]


class _Layout:
    """Which values a state holds."""

    def __init__(self, live: LiveState) -> None:
        site, self.live = live.site, live
        self.names = Names(
            stations=list(site.stations), tags=[tag.name for tag in site.tags if tag.has_samples]
        )
        self.places = site.tags.places(self.names.tags)
        self.digest = hashlib.sha256(self.names.model_dump_json().encode()).hexdigest()[:12]
