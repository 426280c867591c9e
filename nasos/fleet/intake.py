"""A centre's rounds at its store: parcels go in, and orders come out."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice

from pydantic import TypeAdapter

from api.backend import Backend
from historian.fleet.incoming import Incoming, Outcome
from historian.fleet.messages import Answer, Parcel
from nasos.fleet.members import Member, Members
from nasos.fleet.store_thread import StoreThread, wait_for
from plant.alarms import Change
from plant.fleet import NodeEntry, node_number
from plant.times import DAY

ROUND = 0.5  # between two looks for orders
GATHERING = 0.25  # for which parcels are left to collect, with a thousand nodes or more
MAX_PARCELS = 500  # in one transaction
NEWS_FOR = DAY  # nobody is notified of an older event, unless its alarm still calls

_CHANGE = TypeAdapter(Change)


class Intake:
    """It outlasts each link, so that what has been stored is always shown as well."""

    def __init__(
        self,
        service: Backend,
        members: Members,
        announce: Callable[[Sequence[Change]], None],
        post: Callable[[str, Answer], None],
    ) -> None:
        self.obeyed: set[str] = set()
        self.arrived, self.regrouped = asyncio.Event(), asyncio.Event()
        self.entries = members.speaking()  # as they are stored
        self._service, self._members, self._announce, self._post = service, members, announce, post
        self._parcels: dict[str, tuple[Member, Parcel]] = {}
        self._orders: list[tuple[str, int, str]] = []

    def take(self, member: Member, parcel: Parcel) -> None:
        self._parcels[parcel.identity] = member, parcel
        self.arrived.set()

    async def run(self, store: StoreThread, incoming: Incoming) -> None:
        while True:
            await self._keep_parcels(store, incoming)
            await self._pass_orders(store, incoming)
            await asyncio.sleep(GATHERING * min(len(self.entries) / 1000, 1))
            if not self._parcels:
                await wait_for(self.arrived, ROUND)

    async def _keep_parcels(self, store: StoreThread, incoming: Incoming) -> None:
        taken = [self._parcels.pop(key) for key in list(islice(self._parcels, MAX_PARCELS))]
        parcels = [(member.entry, parcel) for member, parcel in taken]
        if changed := dict(self._members.changed):
            await store.do(incoming.enter, list(changed.values()))
            self._regroup(changed)
        outcomes = await self._stored(store, incoming, parcels) if parcels else []
        news = []
        for (member, _), outcome in zip(taken, outcomes, strict=True):
            news += self._show(member, outcome)
            self._post(member.entry.name, outcome.answer)
        if news:
            self._announce(news)

    async def _stored(
        self, store: StoreThread, incoming: Incoming, parcels: Sequence[tuple[NodeEntry, Parcel]]
    ) -> list[Outcome]:
        """A node's word on an alarm holds over what people did here before it is shown.

        Their acts are written by the recorder, so the node's must be written after those.
        """
        book, recorder = self._service.book, self._service.recorder
        revision = book.revision
        if any(parcel.changes for _, parcel in parcels):
            await asyncio.wrap_future(recorder.add_changes([]))
        outcomes = await store.do(incoming.store, parcels)
        alarms = [change.alarm for outcome in outcomes for change, _ in outcome.changes]
        while alarms and book.revision != revision:
            revision = book.revision
            await asyncio.wrap_future(recorder.add_changes([]))
            await store.do(incoming.restate, alarms)
        return outcomes

    async def _pass_orders(self, store: StoreThread, incoming: Incoming) -> None:
        obeyed, self.obeyed = self.obeyed, set()
        rows, before = await store.do(incoming.orders, obeyed), self._orders
        if rows == before:
            return
        self._orders = rows
        waiting: dict[int, dict[str, str]] = defaultdict(dict)
        for id, number, change in rows:
            waiting[number][id] = change
        for member in self._members.by_identity.values():
            old, own = member.orders, waiting.get(member.entry.number, {})
            member.orders = {id: old.get(id) or _CHANGE.validate_json(own[id]) for id in own}
            if own.keys() - old.keys() and member.heard_at:
                answer = Answer(identity=member.entry.identity, centre=incoming.identity)
                answer.orders = member.due_orders()
                self._post(member.entry.name, answer)

    def _regroup(self, stored: dict[int, NodeEntry]) -> None:
        """The alarms of a node that has lost all its stations to others end with it."""
        book, now = self._service.book, round(time.time(), 3)
        gone = {number for number, entry in stored.items() if not entry.stations}
        ended = [
            Change(now, "cleared", replace(alarm, state="closed", active=False))
            for alarm in (book.standing() if gone else ())
            if node_number(alarm.id) in gone
        ]
        for change in ended:
            book.mirror(change.alarm)
        self._service.recorder.add_changes(ended)
        self._announce(ended)
        self._members.changed = {
            n: e for n, e in self._members.changed.items() if stored.get(n) != e
        }
        self.entries = self._members.speaking()
        self.regrouped.set()

    def _show(self, member: Member, outcome: Outcome) -> list[Change]:
        """Returns what recipients are to hear, timed by the centre's clock."""
        book, now = self._service.book, time.time()
        self._members.note_refusal(member, outcome.answer.refusal)
        for alarm in book.standing() if outcome.begins_again else ():
            if node_number(alarm.id) == member.entry.number:
                book.mirror(replace(alarm, state="closed"))
        for change, _ in outcome.changes:
            book.mirror(change.alarm)
        self._service.recorder.samples_forwarded += outcome.samples
        return [
            replace(change, time=min(change.time - member.clock_error, now))
            for change, is_news in outcome.changes
            if is_news
            and (change.time - min(member.clock_error, 0) >= now - NEWS_FOR or self._calls(change))
        ]

    def _calls(self, change: Change) -> bool:
        alarm = self._service.book.find(change.alarm.key)
        if alarm is None or not alarm.active or alarm.state != "unacknowledged":
            return False
        return change.time >= alarm.raised_at
