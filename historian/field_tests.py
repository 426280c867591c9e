"""The field tests of a store. Each change is stored together with its line of the audit trail."""

import json
import secrets
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from pathlib import Path

from historian.audit import write_entries
from historian.schema import Writer, format_of, remember, snapshot
from plant.accounts import Actor
from plant.errors import NasosError
from plant.field_tests import FieldTest, Point, Reading
from plant.fleet import refuse_copy
from plant.language import say
from plant.tags import UnknownName

FIRST_FORMAT = 3
REVISION = "field_tests"  # the key in `meta`


def read_field_tests(path: Path) -> list[FieldTest]:
    """In the order of their ids, with those that are removed."""
    with snapshot(path) as database:
        return _read(database) if format_of(database, path) >= FIRST_FORMAT else []


def add_field_test(path: Path, test: FieldTest, actor: Actor) -> FieldTest:
    points = json.dumps([asdict(point) for point in test.points])
    test = replace(test, entered=round(time.time(), 3), user=actor.name)
    with _editing(path) as database:
        _refuse_repeat(test, _read(database))
        added = database.execute(
            "INSERT INTO field_tests VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, NULL)",
            (test.unit, test.time, points, test.fit, test.note, test.entered, test.user),
        )
        deed = f"added field test {added.lastrowid} of {test.unit}"
        write_entries(database, [actor.did(deed, time.time())])
    return replace(test, id=added.lastrowid)


def remove_field_test(path: Path, id: int, actor: Actor) -> None:
    """Its readings stay, for a test is costly to repeat."""
    refuse_copy(id)
    now = round(time.time(), 3)
    with _editing(path) as database:
        test = numbered(id, [test for test in _read(database) if actor.covers([test.station])])
        if test.removed is not None:
            raise NasosError(say("field test {id} is removed already.", id=id))
        database.execute("UPDATE field_tests SET removed = ? WHERE id = ?", (now, id))
        write_entries(database, [actor.did(f"removed field test {id} of {test.unit}", now)])


def numbered(id: int, tests: list[FieldTest]) -> FieldTest:
    for test in tests:
        if test.id == id:
            return test
    raise UnknownName(f"no field test has the id {id}.")


def _refuse_repeat(test: FieldTest, tests: list[FieldTest]) -> None:
    def content(one: FieldTest) -> object:
        return one.unit, one.time, one.fit, [(point.time, point.given) for point in one.points]

    for other in tests:
        if other.removed is None and content(other) == content(test):
            raise NasosError(say("this test is stored already, as field test {id}.", id=other.id))


@contextmanager
def _editing(path: Path) -> Iterator[sqlite3.Connection]:
    with closing(Writer(path)) as writer, writer.transaction() as database:
        yield database
        # A count would come round again after a backup is restored.
        remember(database, REVISION, secrets.token_urlsafe(16))


def _read(database: sqlite3.Connection) -> list[FieldTest]:
    rows = database.execute(
        "SELECT unit, time, points, fit, note, id, entered, user, removed "
        "FROM field_tests ORDER BY id"
    )
    return [FieldTest(unit, moment, _points(text), *rest) for unit, moment, text, *rest in rows]


def _points(text: str) -> tuple[Point, ...]:
    return tuple(
        Point(
            {signal: Reading(*pair) for signal, pair in point["given"].items()},
            point["time"],
            point["recorded"],
        )
        for point in json.loads(text)
    )
