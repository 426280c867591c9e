"""The `history`, `backups` and `influxdb` sections."""

import math
from urllib.parse import urlsplit

from plant.errors import NasosError
from plant.keeping import Backups, Influx, Retention
from plant.sitefile.fields import Field
from plant.times import DAY
from plant.units import Dimension


def read_retention(field: Field) -> Retention:
    field.keys(optional="keep_samples keep_all")
    samples, history = (_days(field[key]) for key in ("keep_samples", "keep_all"))
    if samples and history and history < samples:
        field["keep_all"].error('it cannot be shorter than "keep_samples".')
    return Retention(samples, history)


def _days(field: Field) -> int | None:
    seconds = field.quantity(Dimension.TIME, "7 d", "36500 d")
    return math.ceil(seconds / DAY) if seconds else None


def read_backups(field: Field) -> Backups | None:
    if not field:
        return None
    field.keys(required="folder", optional="every keep")
    folder = field["folder"].place()
    every = field["every"].quantity(Dimension.TIME, "1 min", "366 d") or Backups.every
    keep = field["keep"].integer(1, 1000) or Backups.keep
    return Backups(folder, every, keep) if folder else None


def read_influx(field: Field) -> Influx | None:
    if not field:
        return None
    field.keys(required="url bucket", optional="org token ca every")
    return Influx(
        url=field["url"].parsed(_url) or "",
        org=field["org"].text() or "-",  # servers other than InfluxDB 2 take any
        bucket=field["bucket"].text() or "",
        token=field["token"].parsed(_token) or "",
        ca=field["ca"].file(),
        every=field["every"].quantity(Dimension.TIME, "100 ms", "1 d"),
    )


def _url(text: str) -> str:
    """The messages leave the text out, since it may hold a password."""
    try:
        parts = urlsplit(text)
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or parts.query or parts.fragment or not text.isprintable() or " " in text:
        raise NasosError("expected an address such as http://127.0.0.1:8086.")
    if parts.username:
        raise NasosError('a login goes in "token", as "name:password", and not in the address.')
    return text.rstrip("/")


def _token(text: str) -> str:
    if not (text.isascii() and text.strip().isprintable()):
        raise NasosError("a token has only Latin letters, digits and signs.")
    return text.strip()
