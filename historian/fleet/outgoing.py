"""A node's parcels. One is under way at a time, and stays in the store until the next is made.

Each names the one before it, so the centre can tell a repeat, and notices when either side has
been restored from a backup. The newest scans go first, and the backlog fills the rest.
"""

import json
import logging
import secrets
import sqlite3
from typing import NamedTuple

from historian import field_tests, maintenance
from historian.blocks import read_block
from historian.fleet.messages import LAST_TIME, Parcel, Piece, Rows, SourceEntry, Unreadable
from historian.journal import changes_after
from historian.packing import Scans
from historian.schema import Damaged, Writer, forget, recall, remember, snapshot
from historian.sealing import FORWARDED, by_source, seal
from historian.sources import tags_of
from plant.alarms import Change
from plant.samples import BY_EYE

MAX_LATE_SAMPLES = 100_000
MAX_CHANGES = 2000
SAMPLES_A_CHANGE = 10  # that take as much room
# The tables of which the centre has a copy, each with the key in `meta` that changes with it.
COPIED = {"maintenance": maintenance.REVISION, "field_tests": field_tests.REVISION}

_JOURNAL = "forwarded journal"

log = logging.getLogger("nasos.fleet")

_Pieces = list[tuple[int, bool, Scans]]  # each with its source, and whether it is late


class Packed(NamedTuple):
    id: str
    data: bytes


def identity_of(writer: Writer) -> str:
    """It stays with the store through a backup, a move to another machine or a new name."""
    with snapshot(writer.path) as database:
        if found := recall(database, "identity"):
            return found
    with writer.transaction() as database:
        remember(database, "identity", found := secrets.token_hex(8))
    return found


class Outgoing:
    def __init__(self, writer: Writer, with_history: bool) -> None:
        self.identity = identity_of(writer)
        self.owed_scans: int | None = None  # of the backlog, with those under way
        self.has_more = False  # than the last parcel had room for
        self.is_repeat = False  # the last parcel, which then lacks what has happened since
        self._is_full, self._is_new, self._under_way = False, True, 0
        self._writer, self._what = writer, "history" if with_history else "alarms"

    def due(self, stored: str | None, samples: int) -> Packed | None:
        """The parcel to send, given the id of the last one that the centre is known to have.

        A new one has room for about so many `samples` of the present, and as many of the backlog.
        """
        with self._writer.transaction() as database:
            last = database.execute("SELECT id, data FROM parcel").fetchone()
            is_repeated = last and last[0] != stored
            if recall(database, "forwarding") != self._what or (
                is_repeated and not self._can_repeat(last[1])
            ):
                self._begin_again(database)
                last = is_repeated = None
            packed = Packed(*last) if is_repeated else self._make(database, last, samples)
            (waiting,) = database.execute(
                "SELECT coalesce(sum(scans - sent), 0) FROM owed_blocks JOIN blocks ON id = block"
            ).fetchone()
        self.owed_scans, self._is_new = waiting + self._under_way, False
        self.has_more, self.is_repeat = bool(waiting) or self._is_full, bool(is_repeated)
        return packed

    def begin_again(self) -> None:
        """The centre is owed all that the store has."""
        with self._writer.transaction() as database:
            self._begin_again(database)

    def not_entered(self, orders: list[Change]) -> list[Change]:
        """The centre repeats an order until it hears that it was obeyed."""
        query = "SELECT 1 FROM journal WHERE alarm_id = ? AND time = ? AND user IS ?"
        with snapshot(self._writer.path) as database:
            return [
                o
                for o in orders
                if not database.execute(query, (o.alarm.id, o.time, o.user)).fetchone()
            ]

    def _can_repeat(self, data: bytes) -> bool:
        """The centre takes a first parcel at any time, so it cannot tell one from a backup."""
        try:
            parcel = Parcel.unpacked(data)
        except Unreadable:
            return False
        self._under_way = _late_scans(parcel)
        return not (self._is_new and parcel.previous is None)

    def _begin_again(self, database: sqlite3.Connection) -> None:
        _forget_progress(database)
        seal(database)
        remember(database, "forwarding", self._what)
        if self._what == "history":
            database.execute("INSERT INTO owed_blocks SELECT id, 0 FROM blocks")

    def _make(
        self, database: sqlite3.Connection, last: tuple[str, bytes] | None, samples: int
    ) -> Packed | None:
        parcel = Parcel(identity=self.identity, id=secrets.token_hex(8), previous=last and last[0])
        pieces: _Pieces = []
        is_full = False
        for table, key in COPIED.items():
            if _has_changed(database, table, recall(database, key)):
                parcel.tables[table] = _rows(database, table)
        if self._what == "history":
            _add_sources(database, parcel)
            recent, is_full = _recent(database, samples)
            pieces = _sendable([*self._late(database, min(samples, MAX_LATE_SAMPLES)), *recent])
        most = min(samples // SAMPLES_A_CHANGE, MAX_CHANGES)
        entry, parcel.changes = changes_after(database, int(recall(database, _JOURNAL) or 0), most)
        self._is_full, self._under_way = is_full or len(parcel.changes) == most, 0
        if last and not (pieces or parcel.changes or parcel.sources or parcel.tables):
            return None
        remember(database, _JOURNAL, entry)
        parcel.pieces = [
            Piece(source=source, scans=len(own.times), width=len(own.values), is_late=is_late)
            for source, is_late, own in pieces
        ]
        self._under_way = _late_scans(parcel)
        packed = Packed(parcel.id, parcel.with_scans([scans for *_, scans in pieces]))
        database.execute("DELETE FROM parcel")
        database.execute("INSERT INTO parcel VALUES (?, ?)", packed)
        return packed

    def _late(self, database: sqlite3.Connection, room: int) -> _Pieces:
        """Readings by eye go first, so that no later correction overtakes one."""
        pieces: _Pieces = []
        for block, sent, source, count in database.execute(
            "SELECT block, sent, source, scans FROM owed_blocks JOIN blocks ON blocks.id = block "
            "JOIN sources ON sources.id = source ORDER BY device != ?, block LIMIT 1000",
            (BY_EYE,),
        ).fetchall():
            if room <= 0:
                break
            width = len(tags_of(database, source))
            end = min(count, sent + room // width + 1)
            (data,) = database.execute("SELECT data FROM blocks WHERE id = ?", (block,)).fetchone()
            try:
                scans = read_block(self._writer.path, data, count, width, range(width))
                pieces.append((source, True, scans.take(slice(sent, end))))
            except Damaged as error:
                log.warning("%s It is not sent to the centre.", error)
                end = count
            room -= (end - sent) * width
            if end < count:
                database.execute("UPDATE owed_blocks SET sent = ? WHERE block = ?", (end, block))
            else:
                database.execute("DELETE FROM owed_blocks WHERE block = ?", (block,))
        return pieces


def stop_forwarding(writer: Writer) -> None:
    """So that nothing is kept for a centre that the site no longer has."""
    with snapshot(writer.path) as database:
        if not recall(database, "forwarding"):
            return
    with writer.transaction() as database:
        _forget_progress(database)


def _forget_progress(database: sqlite3.Connection) -> None:
    database.execute("DELETE FROM meta WHERE key LIKE 'forwarded %'")
    forget(database, "forwarding")
    database.execute("DELETE FROM parcel")
    database.execute("DELETE FROM owed_blocks")


def _late_scans(parcel: Parcel) -> int:
    return sum(piece.scans for piece in parcel.pieces if piece.is_late)


def _sendable(pieces: _Pieces) -> _Pieces:
    """For one absurd time the centre would refuse the parcel, and so all that follow it."""
    return [
        (source, is_late, own.take(is_sound))
        for source, is_late, own in pieces
        if (is_sound := (own.times >= 0) & (own.times <= LAST_TIME)).any()
    ]


def _has_changed(database: sqlite3.Connection, what: str, mark: object) -> bool:
    """Since it was last asked."""
    if changed := recall(database, f"forwarded {what}") != str(mark):
        remember(database, f"forwarded {what}", str(mark))
    return changed


def _rows(database: sqlite3.Connection, table: str) -> Rows:
    rows = database.execute(f"SELECT * FROM {table}")
    names = [column[0] for column in rows.description]
    return [dict(zip(names, row, strict=True)) for row in rows]


def _add_sources(database: sqlite3.Connection, parcel: Parcel) -> None:
    mark = database.execute("SELECT max(id), count(until) FROM sources").fetchone()
    if _has_changed(database, "sources", mark):
        parcel.units = dict(database.execute("SELECT name, unit FROM tags"))
        parcel.sources = [
            SourceEntry.model_validate(row | {"tags": json.loads(str(row["tags"]))})
            for row in _rows(database, "sources")
        ]


def _recent(database: sqlite3.Connection, samples: int) -> tuple[_Pieces, bool]:
    """Also whether they fill the room."""
    rows, room, last = [], 8 * samples, int(recall(database, FORWARDED) or 0)
    query = "SELECT rowid, source, time, data FROM recent WHERE rowid > ? ORDER BY rowid"
    for last, source, time, data in database.execute(query, (last,)):  # noqa: B007, B020
        rows.append((source, time, data))
        if (room := room - len(data)) <= 0:
            break
    if rows:
        remember(database, FORWARDED, last)
    return [(source, False, scans) for source, scans in by_source(database, rows)], room <= 0
