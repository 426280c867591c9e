"""Samples in InfluxDB's line protocol."""

import re
from functools import lru_cache

import numpy as np

from plant.quality import ESTIMATED, UNAVAILABLE
from plant.samples import Series
from plant.tags import Tag

MEASUREMENT = "nasos"


def lines_of(site_name: str, tag: Tag, series: Series) -> list[bytes]:
    """A number with no suffix is a float to InfluxDB, so a field never changes its type."""
    labels = {"signal": tag.signal, "site": site_name, "station": tag.station}
    key = _key(MEASUREMENT, labels | {"unit": tag.owner.partition(".")[2]})
    values = (series.value - tag.measure.offset) / tag.measure.factor
    qualities = np.minimum(series.status, UNAVAILABLE) // ESTIMATED
    endings = _endings(series.time.tobytes(), qualities.astype(np.uint8).tobytes())
    line = key.replace(b"%", b"%%") + b" value=%.15g,%b"
    lines = list(map(line.__mod__, zip(values.tolist(), endings, strict=True)))
    for place in np.flatnonzero(~np.isfinite(values)).tolist():
        lines[place] = b"%b %b" % (key, endings[place])
    return lines


@lru_cache(maxsize=8)  # the tags of a source share them
def _endings(times: bytes, qualities: bytes) -> list[bytes]:
    milliseconds = np.rint(np.frombuffer(times) * 1000).astype(np.int64).tolist()
    return [b"quality=%d %d000000" % own for own in zip(qualities, milliseconds, strict=True)]


def probe_line(site_name: str) -> bytes:
    """One that any working server takes. It has no time, so no retention policy can refuse it."""
    return _key(f"{MEASUREMENT}_probe", {"site": site_name}) + b" value=1"


def _key(measurement: str, labels: dict[str, str]) -> bytes:
    pairs = (f"{name}={text}" for name, raw in labels.items() if (text := _escaped(raw)))
    return ",".join([measurement, *pairs]).encode()


@lru_cache(maxsize=4096)
def _escaped(text: str) -> str:
    """Servers disagree on how to escape a backslash, and a line break has no escape."""
    return re.sub(r"([, =])", r"\\\1", " ".join(text.replace("\\", "/").split()))
