"""Requests on one wire, one at a time, and which reply belongs to which."""

import asyncio
import time
from collections import defaultdict

from collector.modbus.backlog import Backlog
from collector.modbus.framing import FUNCTIONS, Reply, request_frame, split_replies
from collector.modbus.plan import Read
from collector.modbus.timers import Timers
from collector.modbus.wires import NoAnswer, SerialWire, TcpWire
from plant.devices.common import Address
from plant.devices.modbus import ModbusDevice, SerialPort
from plant.retelling import worded

MIN_CONNECT_TIME = 3.0
# A request is given up for good after this long, or a device that ignores markers would stay lost.
MEMORY, MEMORY_TIMEOUTS = 30.0, 10
MAX_MARKERS = 16  # before one read
_GATEWAY_CODES = (10, 11)
_MAX_UNREAD = 1024  # twice the longest frame


class Refused(Exception):
    """The device answered with a Modbus exception."""

    def __init__(self, code: int) -> None:
        self.code = code


class _Closed(NoAnswer):
    """The wire went away during a request."""


class Connection:
    def __init__(self, address: Address | SerialPort, timers: Timers) -> None:
        self.openings = 0
        self._address, self._timers = address, timers
        self._wire: TcpWire | SerialWire | None = None
        self._backlogs: dict[int, Backlog] = defaultdict(Backlog)  # by device id
        self._number = 0
        self._asked: tuple[ModbusDevice, Read] | None = None
        self._answer: asyncio.Future[Reply | None] | None = None
        self._is_marker = False
        self._last_settled: Reply | None = None
        self._unread = self._echo = b""
        self._last_byte = 0.0

    async def read(self, device: ModbusDevice, read: Read) -> bytes | None:
        """The reply's data, or None if it has the wrong length."""
        reply = (
            await self._clear_backlog(device, read) if self._backlogs[device.device_id] else None
        )
        reply = reply or await self._ask(device, read, is_marker=False)
        if reply.refusal is not None:
            raise Refused(reply.refusal)
        return reply.data if reply.fits(read) else None

    def close(self) -> None:
        """The backlogs stay: a gateway passes a late reply to whoever is connected by then."""
        if self._wire:
            self._wire.close()
            self._wire = None

    async def _clear_backlog(self, device: ModbusDevice, wanted: Read) -> Reply | None:
        """The answer to the `wanted` read, if that was the marker which cleared it."""
        backlog = self._backlogs[device.device_id]
        backlog.forget(time.monotonic() - max(MEMORY, MEMORY_TIMEOUTS * device.timeout))
        for _ in range(MAX_MARKERS):
            if not backlog:
                return None
            marker = backlog.marker(wanted, device.points)
            reply = await self._ask(device, marker, is_marker=True)
            # Two replies may have come together, and only the first is handed over.
            if marker is wanted and not backlog and reply is self._last_settled:
                return reply
        if backlog:
            raise NoAnswer(
                worded("{peer} refuses every read, or answers it too late", peer=self._name(device))
            )
        return None

    async def _ask(self, device: ModbusDevice, read: Read, *, is_marker: bool) -> Reply:
        pause_before = self._asked[0].pause if self._asked else 0.0
        if device.pause or pause_before:
            await self._quiet_for(max(device.pause, pause_before), device.timeout)
        if self._wire and self._wire.is_open:
            try:
                return await self._exchange(self._wire, device, read, is_marker)
            except _Closed:
                # Some devices close an idle connection, or one that has served a request.
                if device.framing != "tcp":
                    raise
                del self._backlogs[device.device_id][-1:]
        return await self._exchange(await self._open(device), device, read, is_marker)

    async def _open(self, device: ModbusDevice) -> TcpWire | SerialWire:
        self.close()
        wire: TcpWire | SerialWire
        if isinstance(self._address, SerialPort):
            wire = SerialWire(self._receive)
            await wire.open(self._address, device.line)
        else:
            wire = TcpWire(self._receive)
            await wire.open(self._address, max(device.timeout, MIN_CONNECT_TIME))
        self._wire, self._last_byte = wire, time.monotonic()
        self.openings += 1
        await asyncio.sleep(device.pause_after_connect)
        return wire

    async def _exchange(
        self, wire: TcpWire | SerialWire, device: ModbusDevice, read: Read, is_marker: bool
    ) -> Reply:
        timeout = device.timeout
        if isinstance(wire, SerialWire):
            await self._quiet_for(device.line.silence, timeout)
            timeout += _characters(device.framing, read) * device.line.character_time
        if not wire.is_open:
            raise self._closed()
        self._number = self._number % 65535 + 1
        frame = request_frame(device.framing, device.device_id, self._number, read)
        self._asked, self._is_marker = (device, read), is_marker
        self._unread, self._echo = b"", b"" if device.framing == "tcp" else frame
        now = time.monotonic()
        self._backlogs[device.device_id].append((read, now))
        self._answer = self._timers.until(now + timeout)
        wire.send(frame, device.line)
        reply: Reply | None = await self._answer
        if reply is None:
            raise self._silence(device) if wire.is_open else self._closed()
        if reply.refusal in _GATEWAY_CODES:
            raise NoAnswer(
                worded(
                    "the gateway {address} cannot reach device {id}",
                    address=self._address,
                    id=device.device_id,
                )
            )
        return reply

    async def _quiet_for(self, pause: float, patience: float) -> None:
        latest = time.monotonic() + pause + patience  # a noisy line is never quiet
        while (left := min(self._last_byte + pause, latest) - time.monotonic()) > 0:
            await asyncio.sleep(max(left, 0.001))  # uvloop's timers count milliseconds

    def _receive(self, data: bytes) -> None:
        self._last_byte = time.monotonic()
        if not data:
            self._end_the_wait(None)
        if not data or not self._asked:
            return
        data = self._unread[-_MAX_UNREAD:] + data
        if self._echo:  # some RS-485 adapters hear their own request
            if self._echo in data:
                data, self._echo = data.replace(self._echo, b"", 1), b""
            elif self._echo.startswith(data):
                self._unread = data
                return
        replies, self._unread = split_replies(self._asked[0].framing, data, self._backlogs)
        for reply in replies:
            self._take(reply, *self._asked)

    def _take(self, reply: Reply, device: ModbusDevice, read: Read) -> None:
        if reply.number not in (0, self._number):
            return
        # Device 0 over TCP means whoever is at this address.
        device_id = reply.device_id if device.device_id else 0
        backlog = self._backlogs[device_id]
        # A gateway's excuse settles nothing: the device may still answer.
        is_excuse = reply.refusal in _GATEWAY_CODES
        settled = not is_excuse and backlog.settle(reply)
        if device_id != device.device_id:
            return
        if settled:
            self._last_settled = reply
        is_like = reply.function == FUNCTIONS[read.table]
        if settled or (is_like and is_excuse):
            self._end_the_wait(reply)
        elif is_like and not self._is_marker:  # of the wrong length
            if reply.number:
                backlog.clear()
            self._end_the_wait(reply)

    def _end_the_wait(self, reply: Reply | None) -> None:
        if self._answer and not self._answer.done():
            self._answer.set_result(reply)

    def _name(self, device: ModbusDevice) -> str:
        return worded("device {id} at {address}", id=device.device_id, address=self._address)

    def _silence(self, device: ModbusDevice) -> NoAnswer:
        peer, seconds = self._name(device), f"{device.timeout:g}"
        cause = worded("no reply from {peer} within {seconds} s", peer=peer, seconds=seconds)
        if self._unread:
            cause = worded(
                "{silence}, only bytes that make no frame. Check the framing, baud rate and parity",
                silence=cause,
            )
        return NoAnswer(cause)

    def _closed(self) -> _Closed:
        if isinstance(self._address, SerialPort):
            return _Closed(worded("{port} has gone", port=self._address))
        return _Closed(worded("{address} closed the connection", address=self._address))


def _characters(framing: str, read: Read) -> int:
    """In a request and its reply."""
    return 2 * read.size + 28 if framing == "ascii" else read.size + 13
