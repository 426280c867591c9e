"""The centre's side of the store: its nodes, and the parcels that they send."""

import sqlite3
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from historian.fleet import copies
from historian.fleet.messages import Answer, Parcel, Unreadable
from historian.fleet.outgoing import COPIED, identity_of
from historian.journal import write_alarms
from historian.schema import Writer, snapshot
from historian.sealing import Sealing, seal
from plant.alarms import Alarm, Change
from plant.fleet import IDS_PER_NODE, NodeEntry


@dataclass
class Outcome:
    answer: Answer
    begins_again: bool = False  # the node's standing alarms are dropped, and will be sent anew
    changes: list[tuple[Change, bool]] = field(default_factory=list)  # and whether each is news
    samples: int = 0


class Incoming:
    def __init__(self, writer: Writer) -> None:
        self.identity = identity_of(writer)
        self._writer = writer
        self._sources: dict[int, copies.Sources] = {}  # by node
        self._sealing = Sealing()

    def enter(self, nodes: Sequence[NodeEntry]) -> None:
        with self._writer.transaction() as database:
            database.executemany(
                "INSERT INTO nodes (number, identity, name, stations) VALUES (?, ?, ?, ?) "
                "ON CONFLICT (number) DO UPDATE SET name = excluded.name, "
                "stations = excluded.stations, "
                # One that has lost all its stations has to begin again, should it come back.
                "parcel = iif(excluded.stations = '' AND stations != '', '', parcel)",
                [(n.number, n.identity, n.name, " ".join(n.stations)) for n in nodes],
            )
            database.executemany(
                "DELETE FROM orders WHERE node = ?", [(n.number,) for n in nodes if not n.stations]
            )

    def store(self, parcels: Sequence[tuple[NodeEntry, Parcel]]) -> list[Outcome]:
        """In one transaction. A parcel that cannot be stored leaves the others alone."""
        outcomes, arrivals = [], copies.Arrivals()
        with self._writer.transaction() as database:
            for node, parcel in parcels:
                outcome = Outcome(Answer(identity=node.identity, centre=self.identity))
                database.execute("SAVEPOINT parcel")
                try:
                    arrivals.extend(self._store(database, node, parcel, outcome))
                except (Unreadable, sqlite3.IntegrityError, OverflowError, ValueError) as error:
                    database.execute("ROLLBACK TO parcel")
                    outcome = Outcome(outcome.answer.model_copy(update={"refusal": str(error)}))
                database.execute("RELEASE parcel")
                outcomes.append(outcome)
            arrivals.write(database)
            (sources,) = database.execute("SELECT count(*) FROM node_sources").fetchone()
            if self._sealing.is_due_after(len(arrivals.rows), sources):
                self._sealing.step(database)
        return outcomes

    def restate(self, alarms: Sequence[Alarm]) -> None:
        with self._writer.transaction() as database:
            write_alarms(database, alarms)

    def orders(self, obeyed: Collection[str]) -> list[tuple[str, int, str]]:
        """Those that still wait, oldest first: the id, the node, and the change as JSON."""
        if obeyed:
            with self._writer.transaction() as database:
                database.executemany("DELETE FROM orders WHERE id = ?", [(id,) for id in obeyed])
        with snapshot(self._writer.path) as database:
            return database.execute("SELECT id, node, change FROM orders ORDER BY rowid").fetchall()

    def _store(
        self, database: sqlite3.Connection, node: NodeEntry, parcel: Parcel, outcome: Outcome
    ) -> copies.Arrivals:
        arrivals = copies.Arrivals()
        query = "SELECT parcel FROM nodes WHERE number = ?"
        (last,) = database.execute(query, (node.number,)).fetchone()
        if parcel.id != last and parcel.previous not in (last, None):
            outcome.answer.unexpected = parcel.id
            return arrivals
        if parcel.id != last:
            if parcel.previous is None and last is not None:
                self._begin_again(database, node.number)
                outcome.begins_again = True
            arrivals = self._copy(database, node, parcel, outcome)
            database.execute(
                "UPDATE nodes SET parcel = ? WHERE number = ?", (parcel.id, node.number)
            )
        outcome.answer.stored = parcel.id
        return arrivals

    def _begin_again(self, database: sqlite3.Connection, number: int) -> None:
        seal(database)  # repeats are looked for in blocks
        ids = number * IDS_PER_NODE, (number + 1) * IDS_PER_NODE - 1
        database.execute("UPDATE alarms SET state = 'closed' WHERE id BETWEEN ? AND ?", ids)

    def _copy(
        self, database: sqlite3.Connection, node: NodeEntry, parcel: Parcel, outcome: Outcome
    ) -> copies.Arrivals:
        for table in COPIED.keys() & parcel.tables:
            copies.copy_table(database, node.number, table, parcel.tables[table])
        sources = self._sources_for(database, node.number, parcel)
        outcome.samples, arrivals = copies.copy_scans(self._writer.path, database, sources, parcel)
        outcome.changes = copies.copy_changes(database, node.number, node.stations, parcel.changes)
        return arrivals

    def _sources_for(
        self, database: sqlite3.Connection, node: int, parcel: Parcel
    ) -> copies.Sources:
        if parcel.sources or parcel.units:  # not remembered yet, since it may be rolled back
            self._sources.pop(node, None)
            copies.copy_sources(database, node, parcel)
            return copies.sources_of(database, node)
        if node not in self._sources:
            self._sources[node] = copies.sources_of(database, node)
        return self._sources[node]
