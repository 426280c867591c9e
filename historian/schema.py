"""The format of the store, and the steps that bring an older one up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from plant.errors import NasosError

FILE_NAME = "nasos.sqlite"
APPLICATION_ID = 0x4E61736F  # "Naso"

# Step n takes format n to n + 1. A released step never changes: add another.
MIGRATIONS = (
    """
    CREATE TABLE meta (key TEXT PRIMARY KEY, value TEXT NOT NULL);
    CREATE TABLE sources (
        id INTEGER PRIMARY KEY, device TEXT NOT NULL, tags TEXT NOT NULL,
        step REAL NOT NULL, max_gap REAL NOT NULL, first REAL, last REAL);
    CREATE TABLE source_tags (
        tag TEXT NOT NULL, source INTEGER NOT NULL, place INTEGER NOT NULL,
        PRIMARY KEY (tag, source)) WITHOUT ROWID;
    CREATE TABLE recent (source INTEGER NOT NULL, time REAL NOT NULL, data BLOB NOT NULL);
    CREATE TABLE blocks (
        source INTEGER NOT NULL, first REAL NOT NULL, last REAL NOT NULL,
        scans INTEGER NOT NULL, data BLOB NOT NULL);
    CREATE INDEX blocks_by_time ON blocks (source, last, first);
    CREATE TABLE alarms (
        id INTEGER PRIMARY KEY, key TEXT NOT NULL, tag TEXT NOT NULL, kind TEXT NOT NULL,
        priority TEXT NOT NULL, message TEXT NOT NULL, state TEXT NOT NULL,
        raised_at REAL NOT NULL);
    CREATE TABLE journal (
        id INTEGER PRIMARY KEY, time REAL NOT NULL, alarm_id INTEGER NOT NULL, tag TEXT NOT NULL,
        kind TEXT NOT NULL, event TEXT NOT NULL, priority TEXT NOT NULL, message TEXT NOT NULL);
    CREATE INDEX journal_by_time ON journal (time);
    """,
)
FORMAT = len(MIGRATIONS)


class StoreError(NasosError):
    """The disk or the file has failed."""


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise StoreError(f"cannot use the store {path}: {error}.") from None


def format_of(database: sqlite3.Connection, path: Path) -> int:
    """0 for an empty file. Refuses another program's file, and that of a newer Nasos."""
    (version,) = database.execute("PRAGMA user_version").fetchone()
    (application,) = database.execute("PRAGMA application_id").fetchone()
    if application != APPLICATION_ID and database.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise NasosError(f"{path} is not a Nasos store. Choose another data folder.")
    if version > FORMAT:
        raise NasosError(
            f"{path} has format {version}, and this Nasos reads up to {FORMAT}. Upgrade Nasos."
        )
    return int(version)


def open_for_writing(path: Path) -> sqlite3.Connection:
    with explained(path):
        database = sqlite3.connect(path, check_same_thread=False)
        try:
            version = format_of(database, path)
            database.execute("PRAGMA journal_mode = WAL")
            database.execute("PRAGMA synchronous = FULL")  # a commit survives a power cut
            for number, step in enumerate(MIGRATIONS[version:], start=version + 1):
                database.executescript(
                    f"BEGIN; {step} PRAGMA application_id = {APPLICATION_ID};"
                    f"PRAGMA user_version = {number}; COMMIT;"
                )
        except BaseException:
            database.close()
            raise
    return database
