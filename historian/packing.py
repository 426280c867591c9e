"""Scans as bytes. Numbers are little-endian doubles in inner units.

A row of `recent` is one scan: its values, then its statuses unless all are good.
A block is many scans of a source, column by column, with like bytes together for zlib.
"""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from plant.samples import Array, Batch, Mask, Statuses

_DOUBLE = np.dtype("<f8")


@dataclass(frozen=True)
class Scans:
    """A row for each of a source's tags, and a column for each time."""

    times: Array
    values: Array
    statuses: Statuses

    def take(self, which: Mask) -> "Scans":
        return Scans(self.times[which], self.values[:, which], self.statuses[:, which])


def pack_scan(batch: Batch) -> bytes:
    values = batch.values.astype(_DOUBLE, copy=False).tobytes()
    return values if batch.statuses is None else values + batch.statuses.tobytes()


def unpack_scans(rows: Sequence[tuple[float, bytes]], width: int) -> Scans:
    padded = b"".join(data.ljust(9 * width, b"\0") for _, data in rows)
    table = np.frombuffer(padded, [("value", _DOUBLE, (width,)), ("status", np.uint8, (width,))])
    return Scans(np.array([time for time, _ in rows]), table["value"].T, table["status"].T)


def pack_block(scans: Scans) -> bytes:
    numbers = np.ascontiguousarray(np.vstack([scans.times, scans.values]), _DOUBLE)
    shuffled = numbers.view(np.uint8).reshape(len(numbers), -1, 8).transpose(0, 2, 1)
    return zlib.compress(shuffled.tobytes() + scans.statuses.tobytes(), level=1)


def unpack_block(data: bytes, count: int) -> Scans:
    rows = np.frombuffer(zlib.decompress(data), np.uint8).reshape(-1, count)
    width = (len(rows) - 8) // 9
    shuffled = rows[: 8 * (width + 1)].reshape(width + 1, 8, count)
    numbers = np.ascontiguousarray(shuffled.transpose(0, 2, 1)).view(_DOUBLE)[..., 0]
    return Scans(numbers[0], numbers[1:], rows[8 * (width + 1) :])
