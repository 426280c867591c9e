"""A node's store and a centre's, with a link between them that the test works by hand."""

import random
import shutil
from contextlib import ExitStack, closing

import numpy as np

from analytics.alarms.book import AlarmBook
from historian import tidying
from historian.backups import back_up
from historian.fleet import outgoing
from historian.fleet.incoming import Incoming
from historian.fleet.messages import Parcel
from historian.schema import FILE_NAME, Writer
from historian.sealing import seal
from historian.store import Store
from plant.fleet import NodeEntry
from plant.quality import Status
from plant.samples import Batch, Source
from plant.times import DAY
from tests.outputs.alarms import finding

SOURCES = [Source("a", ("ps1.x", "ps1.y"), 1, 5), Source("b", ("ps1.z",), 60, 180)]
START = 1_780_000_000.0


class Side:
    def __init__(self, folder):
        self.folder, self.backup = folder, None
        self.open()

    def open(self):
        self._stack = ExitStack()
        self.store = self._stack.enter_context(Store(self.folder))
        self.writer = self._stack.enter_context(closing(Writer(self.store.path)))
        self.writer.database.execute("PRAGMA synchronous = OFF")
        self.book = AlarmBook(*self.store.standing_alarms())

    def close(self):
        self._stack.close()

    def save(self):
        self.backup = back_up(
            self.store.path, self.folder.with_suffix(".backups"), random.random() * 1e9
        )

    def restart(self, restored=False):
        self.close()
        if restored and self.backup:
            shutil.rmtree(self.folder)
            self.folder.mkdir()
            shutil.copy(self.backup, self.folder / FILE_NAME)
        self.open()


class Pair:
    def __init__(self, folder, seed=0):
        self.node, self.centre = Side(folder / "node"), Side(folder / "centre")
        self.dice, self.now = random.Random(seed), START
        self.room = 20
        self.begin()

    def begin(self):
        self.node.store.install(SOURCES, [], START)
        self.centre.store.install([], [], START)
        self.outgoing, self.stored = outgoing.Outgoing(self.node.writer, True), None
        self.incoming = Incoming(self.centre.writer)
        self.entry = NodeEntry(1, self.outgoing.identity, "n", ("ps1",))
        self.incoming.enter([self.entry])

    def measure(self):
        batches = []
        for _ in range(self.dice.randrange(1, 30)):
            self.now += self.dice.choice([1, 1, 60, DAY / 9])
            source = self.dice.choice(SOURCES)
            values = np.array([self.dice.random() for _ in source.tags])
            statuses = np.array([self.dice.choice([0, Status.ABSENT]) for _ in values], np.uint8)
            late = self.dice.choice([0, 0, DAY + self.dice.random()])
            batches.append(Batch(source, self.now - late, 0, values, statuses))
        book = self.node.book
        change = book.report(finding(), self.now) or book.clear("hot", self.now)
        self.node.store.commit(batches, [change])

    def seal_one_source(self):
        source = self.dice.randint(1, len(SOURCES))
        with self.node.writer.transaction() as database:
            seal(database, source, source)

    def compact(self):
        for own in tidying.loose_days(self.node.writer, int(self.now // DAY) + 1):
            tidying.compact(self.node.writer, *own)

    def exchange(self, arrives=True, is_answered=True):
        if not (packed := self.outgoing.due(self.stored, self.room)):
            return False
        if arrives:
            (outcome,) = self.incoming.store([(self.entry, Parcel.unpacked(packed.data))])
            assert not outcome.answer.refusal
            if is_answered:
                self.stored = outcome.answer.stored
                if outcome.answer.unexpected:
                    self.outgoing.begin_again()
        return True

    def restart(self, side, restored=False):
        side.restart(restored)
        self.begin()

    def settle(self):
        while self.exchange():
            pass
