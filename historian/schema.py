"""The store's file: its format, and connections to it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

from historian.migrations import MIGRATIONS, repacked
from plant.errors import NasosError
from plant.retelling import worded

FILE_NAME = "nasos.sqlite"
APPLICATION_ID = 0x4E61736F  # "Naso"
FORMAT = len(MIGRATIONS)
PATIENCE = 60.0  # with another writer, such as a long import
LOG_BYTES = 16_000_000  # to which the write-ahead log shrinks after a large write

_NO_ROOM = (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_FULL, sqlite3.SQLITE_CANTOPEN)


class StoreError(NasosError):
    """The disk or the file has failed."""


class Damaged(StoreError):
    def __init__(self, path: Path) -> None:
        super().__init__(f'{path} is damaged: a block fails its checksum. See "nasos restore".')


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise StoreError(
            worded("cannot use the store {path}: {reason}.", path=path, reason=error)
        ) from None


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


def is_up_to_date(path: Path) -> bool:
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
        return False
    with snapshot(path) as database:
        return format_of(database, path) == FORMAT


def bring_up_to_date(path: Path) -> None:
    """Makes the file if it is missing. Only the holder of the folder's lock may call this."""
    if is_up_to_date(path):
        return
    with explained(path), closing(sqlite3.connect(path)) as database:
        version = format_of(database, path)
        if version == 0:
            database.execute("PRAGMA auto_vacuum = INCREMENTAL")
        database.execute("PRAGMA journal_mode = WAL")
        database.create_function("repacked", 2, repacked)
        for number, step in enumerate(MIGRATIONS[version:], start=version + 1):
            database.executescript(
                f"BEGIN; {step} PRAGMA application_id = {APPLICATION_ID};"
                f"PRAGMA user_version = {number}; COMMIT;"
            )


def _connect(path: Path, options: str, *statements: str) -> sqlite3.Connection:
    """It makes no missing file."""
    database = sqlite3.connect(
        f"{path.absolute().as_uri()}?{options}",
        uri=True,
        timeout=PATIENCE,
        isolation_level=None,
        check_same_thread=False,
    )
    try:
        for statement in statements:
            database.execute(statement)
    except BaseException:
        database.close()
        raise
    return database


def _reader(path: Path) -> sqlite3.Connection:
    try:
        return _connect(path, "mode=ro", "BEGIN", "PRAGMA schema_version")
    except sqlite3.OperationalError as error:
        # A full disk has no room for the log's index. Then nobody can write either, and with
        # an empty log the file alone is the whole store.
        log = path.with_name(f"{path.name}-wal")
        has_no_room = error.sqlite_errorcode & 0xFF in _NO_ROOM
        if has_no_room and not (log.exists() and log.stat().st_size):
            return _connect(path, "mode=ro&immutable=1")
        raise


@contextmanager
def snapshot(path: Path) -> Iterator[sqlite3.Connection]:
    """For reading the store as it is at one moment, from any thread or process."""
    with explained(path), closing(_reader(path)) as database:
        yield database


class Writer:
    """A connection for writing. Several may be open: each transaction waits for its turn."""

    def __init__(self, path: Path) -> None:
        self.path = path

    @cached_property
    def database(self) -> sqlite3.Connection:
        """Opened at its first use, so that the service can start on a full disk."""
        return _connect(
            self.path,
            "mode=rw",
            "PRAGMA synchronous = FULL",  # a commit survives a power cut
            "PRAGMA secure_delete = FAST",  # Debian's default writes zeros over each sealed page
            f"PRAGMA journal_size_limit = {LOG_BYTES}",
        )

    def close(self) -> None:
        if "database" in vars(self):
            self.database.close()

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        with explained(self.path), self.database:
            self.database.execute("BEGIN IMMEDIATE")
            yield self.database


def recall(database: sqlite3.Connection, key: str) -> str | None:
    row = database.execute("SELECT value FROM meta WHERE key = ?", (key,)).fetchone()
    return row[0] if row else None


def remember(database: sqlite3.Connection, key: str, value: str | int) -> None:
    database.execute("REPLACE INTO meta VALUES (?, ?)", (key, value))


def forget(database: sqlite3.Connection, key: str) -> None:
    database.execute("DELETE FROM meta WHERE key = ?", (key,))
