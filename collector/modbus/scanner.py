"""One scan of a device: its reads, and what it has taught about its register map."""

import time

import numpy as np

from collector.faults import log
from collector.modbus.connection import Connection, Refused
from collector.modbus.decode import Decoder
from collector.modbus.plan import Read, plan_reads
from plant.devices.modbus import BIT_TABLES, ModbusDevice, ModbusPoint
from plant.quality import Status
from plant.retelling import worded
from plant.samples import Batch, Source

_ADDRESS_CODES = (2, 3)  # illegal address; illegal value, which is how a long read is refused


class Scanner:
    def __init__(self, device: ModbusDevice) -> None:
        self.device = device
        tags = tuple(point.tag for point in device.points)
        self.source = Source(device.name, tags, device.every, device.stale_after)
        self._reads = plan_reads(device)
        self._proven = list(self._reads)  # as they were when the device last gave a value
        self._replies: list[tuple[Read, bytes | None]] = []
        self._decoder: Decoder | None = None
        self._failed: dict[str, Status] = {}
        self._time = 0.0  # of the last scan

    @property
    def refusal(self) -> str | None:
        """Why the last scan read no point at all."""
        if len(self._failed) < len(self.source.tags):
            return None
        return worded(
            "no point can be read: {reason}", reason=next(iter(self._failed.values())).reason
        )

    def last_data(self) -> dict[str, bytes]:
        """By tag: the reply that a read of its point alone would have got in the last scan."""
        replies = ((read, data) for read, data in self._replies if data)
        return {p.tag: _cut(p, read, data) for read, data in replies for p in read.points}

    def raw(self) -> dict[str, str]:
        data = self.last_data()
        return {p.tag: " ".join(words(p, data[p.tag])) for p in self.device.points if p.tag in data}

    async def scan(self, connection: Connection) -> Batch:
        replies: list[tuple[Read, bytes | None]] = []
        failed: dict[str, Status] = {}
        while len(replies) < len(self._reads):
            place = len(replies)
            read, status = self._reads[place], Status.WRONG_LENGTH
            try:
                data = await connection.read(self.device, read)
            except Refused as refusal:
                data, status = None, Status.READ_REFUSED
                if refusal.code in _ADDRESS_CODES:
                    status = Status.ADDRESS_REFUSED
                    if self._split(place, read):
                        continue
            if data is None:
                failed.update({point.tag: status for point in read.points})
            replies.append((read, data))
        self._replies = replies
        return self._batch(b"".join([data or bytes(read.size) for read, data in replies]), failed)

    def _split(self, place: int, read: Read) -> bool:
        """Keeps the halves for later scans, so that one bad address costs no good neighbour."""
        if halves := read.halves():
            self._reads[place : place + 1] = halves
            self._decoder = None
        return bool(halves)

    def _batch(self, data: bytes, failed: dict[str, Status]) -> Batch:
        self._decoder = self._decoder or Decoder(self.device.points, self._reads)
        values, statuses = self._decoder.decode(data)
        if failed:
            failed = _by_point(self.device, failed)
            refusals = np.array([failed.get(tag, 0) for tag in self.source.tags], np.uint8)
            statuses = refusals if statuses is None else np.where(refusals, refusals, statuses)
            values[refusals > 0] = np.nan
        if failed != self._failed:
            self._note(failed)
        if len(self._proven) != len(self._reads) and not self.refusal:
            self._proven = list(self._reads)
        # A scan may follow a slow one within the millisecond, and must not replace it in the store.
        now = round(time.time() * 1000) / 1000
        self._time = round(self._time + 0.001, 3) if 0 <= self._time - now < 0.01 else now
        return Batch(self.source, self._time, time.monotonic(), values, statuses)

    def _note(self, failed: dict[str, Status]) -> None:
        had_refused, before = self.refusal, self._failed
        self._failed = failed
        if self.refusal:
            return  # the link reports that
        if had_refused:
            # A device that refused everything was starting up; its map was not at fault.
            self._reads, self._decoder, before = list(self._proven), None, {}
        if new := [tag for tag in failed if tag not in before]:
            more = f" and {len(new) - 1} more" if len(new) > 1 else ""
            log.warning("%s: %s%s: %s.", self.device.name, new[0], more, failed[new[0]].reason)
        elif before and not failed:
            log.info("%s: every point is read again.", self.device.name)


def _cut(point: ModbusPoint, read: Read, data: bytes) -> bytes:
    offset = point.address - read.address
    if point.table in BIT_TABLES:
        return bytes([data[offset // 8] >> offset % 8 & 1])
    return data[2 * offset : 2 * (point.end - read.address)]


def words(point: ModbusPoint, data: bytes) -> list[str]:
    """In hexadecimal, as sent. A bit is 0 or 1."""
    if point.table in BIT_TABLES:
        return [str(bit) for bit in data]
    return data.hex(" ", 2).upper().split()


def _by_point(device: ModbusDevice, failed: dict[str, Status]) -> dict[str, Status]:
    """A point is not trusted while its fault word cannot be read."""
    return {
        point.tag: status
        for point in device.points
        if (status := failed.get(point.tag) or (point.fault and failed.get(point.fault.tag)))
    }
