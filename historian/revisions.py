"""Tells the service that another process has stored something which bears on the site."""

from pathlib import Path

from historian import field_tests, maintenance
from historian.schema import recall, snapshot


def read_revisions(path: Path) -> object:
    """Changes with each new source, field test and journal entry. Read it before them."""
    with snapshot(path) as database:
        (last_source,) = database.execute("SELECT max(id) FROM sources").fetchone()
        tests, journals = (recall(database, own.REVISION) for own in (field_tests, maintenance))
    return last_source, tests, journals
