"""The store's list of sources and tags."""

import json
import sqlite3
from collections.abc import Iterable, Sequence

from plant.samples import Source
from plant.tags import Tag

TAGS_AT_STATION = "source_tags WHERE tag > ?1 || '.' AND tag < ?1 || '/'"


def add_source(database: sqlite3.Connection, source: Source, since: float | None = None) -> int:
    number = database.execute(
        "INSERT INTO sources (device, tags, step, max_gap, since) VALUES (?, ?, ?, ?, ?)",
        (*_key(source), since),
    ).lastrowid
    assert number
    database.executemany(
        "INSERT INTO source_tags VALUES (?, ?, ?)",
        [(tag, number, place) for place, tag in enumerate(source.tags)],
    )
    return number


def log_source(database: sqlite3.Connection, source: Source) -> int:
    """The number of a source that the site file does not name."""
    found = database.execute(
        "SELECT id FROM source_tags JOIN sources ON source = id WHERE tag = ? AND since IS NULL "
        "AND device = ? AND tags = ? AND step = ? AND max_gap = ?",
        (source.tags[0], *_key(source)),
    ).fetchone()
    return found[0] if found else add_source(database, source)


def install_sources(
    database: sqlite3.Connection, sources: Sequence[Source], now: float
) -> dict[Source, int]:
    """Makes these the site's sources. One whose tags or timing have changed is a new one."""
    rows = database.execute(
        "SELECT id, device, tags, step, max_gap FROM sources WHERE since NOTNULL AND until ISNULL "
        "AND id NOT IN (SELECT source FROM node_sources)"
    )
    standing = {tuple(row[1:]): row[0] for row in rows}
    numbers = {s: standing.pop(_key(s), None) or add_source(database, s, now) for s in sources}
    database.executemany(
        "UPDATE sources SET until = ? WHERE id = ?", [(now, number) for number in standing.values()]
    )
    return numbers


def name_tags(database: sqlite3.Connection, tags: Iterable[Tag]) -> None:
    """Their units, so that they can be read when no site file names them."""
    database.executemany(
        "INSERT INTO tags VALUES (?, ?) "
        "ON CONFLICT DO UPDATE SET unit = excluded.unit WHERE unit != excluded.unit",
        [(tag.name, tag.measure.name) for tag in tags],
    )


def tags_of(database: sqlite3.Connection, source: int) -> list[str]:
    (tags,) = database.execute("SELECT tags FROM sources WHERE id = ?", (source,)).fetchone()
    return list(json.loads(tags))


def neighbours_of(database: sqlite3.Connection, source: int) -> set[int]:
    """The sources of its stations, then those of their stations, and so on."""
    found, waiting, seen = {source}, [source], set[str]()
    while waiting:
        for station in {tag.partition(".")[0] for tag in tags_of(database, waiting.pop())} - seen:
            rows = database.execute(f"SELECT DISTINCT source FROM {TAGS_AT_STATION}", (station,))
            new = {number for (number,) in rows} - found
            seen.add(station)
            found |= new
            waiting += new
    return found


def _key(source: Source) -> tuple[str, str, float, float]:
    return source.device, json.dumps(source.tags), source.step, source.max_gap
