"""Links that misbehave, played by a small server of our own on a real socket."""

import asyncio
import logging
import struct
from itertools import pairwise

import pytest

from plant.quality import Status
from tests.support.collecting import collecting
from tests.support.programs import free_port, until


class Gateway:
    """Each register holds its own address. `answer` may return another PDU, or None for silence."""

    def __init__(self):
        self.port, self.requests, self.writers = free_port(), [], []
        self.answer = lambda device, address, count, pdu: pdu
        self.hangs_up = False
        self._server = None

    async def start(self):
        self._server = await asyncio.start_server(self._serve, "127.0.0.1", self.port)

    def stop(self):
        for closable in filter(None, [self._server, *self.writers]):
            closable.close()

    def device(self, addresses, device_id=1, **link):
        modbus = {
            "host": "127.0.0.1",
            "port": self.port,
            "device_id": device_id,
            "timeout": "300 ms",
        }
        points = {f"ps1.d{device_id}r{address}": {"address": address} for address in addresses}
        return {"modbus": modbus | link, "every": "50 ms", "points": points}

    async def _serve(self, reader, writer):
        self.writers.append(writer)
        late = b""
        while len(request := await reader.read(12)) == 12:
            number, _, _, device, function, address, count = struct.unpack(">HHHBBHH", request)
            self.requests.append((device, function, address, count))
            pdu = struct.pack(f">BB{count}H", function, 2 * count, *range(address, address + count))
            answer = self.answer(device, address, count, pdu)
            frame = struct.pack(">HHHB", number, 0, len(answer or pdu) + 1, device) + (
                answer or pdu
            )
            if answer is None:
                late = frame[:-2] + b"\xff\xff"
            else:
                writer.write(late + frame)
                late = b""
            if self.hangs_up:
                await asyncio.sleep(0.002)
                return writer.close()
        return None


@pytest.fixture
async def gateway():
    gateway = Gateway()
    await gateway.start()
    yield gateway
    gateway.stop()


async def test_near_points_share_a_read_and_nothing_is_written(gateway):
    async with collecting(
        {"a": gateway.device([0, 1, 9, 100, 139, 140], max_gap=50, max_registers=40)}
    ) as run:
        *_, batch = await run.next("d1r0")
    assert batch.values.tolist() == [0, 1, 9, 100, 139, 140]
    assert set(gateway.requests) == {(1, 3, 0, 10), (1, 3, 100, 40), (1, 3, 140, 1)}


async def test_an_unmapped_register_costs_only_its_own_point(gateway, caplog):
    gateway.answer = lambda _, address, count, pdu: (
        b"\x83\x02" if address <= 5 < address + count else pdu
    )
    async with collecting({"a": gateway.device(range(8))}) as run:
        await until(lambda: len(run.batches) >= 3)
    assert run.batches[2].statuses.tolist() == [0] * 5 + [Status.ADDRESS_REFUSED, 0, 0]
    assert run.batches[2].values[[4, 6]].tolist() == [4, 6]
    assert gateway.requests.count((1, 3, 0, 8)) == 1
    assert caplog.messages == ["a: ps1.d1r5: the device has no such address."]


async def test_reads_merge_again_once_a_device_has_started_up(gateway):
    gateway.answer = lambda *_: b"\x83\x02"
    async with collecting({"a": gateway.device(range(4))}) as run:
        await run.next("d1r0")
        gateway.answer = lambda *request: request[-1]
        await until(lambda: gateway.requests[-3:] == [(1, 3, 0, 4)] * 3)
        assert (await run.next("d1r3"))[:2] == (3, Status.GOOD)


@pytest.mark.parametrize(
    ("reply", "status"),
    [
        (b"\x03\x02\x00\x07", Status.WRONG_LENGTH),
        (b"\x03\x04\x00", Status.WRONG_LENGTH),
        (b"\x03", Status.WRONG_LENGTH),
        (b"\x83\x04", Status.READ_REFUSED),
    ],
)
async def test_nothing_is_decoded_from_a_wrong_reply(gateway, reply, status):
    gateway.answer = lambda *_: reply
    async with collecting({"a": gateway.device([0, 1])}) as run:
        assert (await run.next("d1r0"))[1] is status
        assert status.reason in run.faults["a"]


@pytest.mark.parametrize(
    ("reply", "cause"), [(b"\x04\x02\x00\x07", "no reply"), (b"\x83\x0b", "gateway")]
)
async def test_another_functions_reply_and_a_gateways_excuse_are_no_answer(gateway, reply, cause):
    gateway.answer = lambda *_: reply
    async with collecting({"a": gateway.device([0])}) as run:
        assert cause in await until(lambda: run.faults.get("a"))
    assert run.batches == []


async def test_a_dead_device_backs_off_and_its_late_replies_fool_nobody(gateway):
    gateway.answer = lambda device, *request: None if device == 2 else request[-1]
    async with collecting({"a": gateway.device([7]), "b": gateway.device([7], 2)}) as run:
        await until(lambda: sum(request[0] == 2 for request in gateway.requests) >= 6)
        turns = [place for place, request in enumerate(gateway.requests) if request[0] == 2]
        between = [after - before for before, after in pairwise(turns)]
        assert between[-1] > 2 * between[0]
        assert (list(run.faults), len(gateway.writers)) == (["b"], 1)
        gateway.answer = lambda *request: request[-1]
        await run.next("d2r7")
    assert {batch.values[0] for batch in run.batches} == {7}


async def test_down_at_start_then_restarted_then_silent(gateway, caplog):
    caplog.set_level(logging.INFO, "nasos")
    gateway.stop()
    async with collecting({"a": gateway.device([3])}) as run:
        await until(lambda: run.faults)
        await gateway.start()
        await run.next("d1r3")
        gateway.stop()
        await until(lambda: "refused" in run.faults.get("a", ""))
        await gateway.start()
        await run.next("d1r3")
        connections = len(gateway.writers)
        gateway.answer = lambda *_: None
        await until(lambda: len(gateway.writers) >= connections + 2)
        gateway.answer = lambda *request: request[-1]
        assert (await run.next("d1r3"))[0] == 3
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"] * 3
    assert (
        f"a: cannot connect to 127.0.0.1:{gateway.port}: connection refused" in caplog.messages[0]
    )


async def test_a_read_in_progress_does_not_hold_up_the_end(gateway):
    gateway.answer = lambda *_: None
    async with collecting({"a": gateway.device([0], timeout="2 min")}) as run:
        await until(lambda: gateway.requests)
    assert not run.faults


async def test_a_device_that_hangs_up_after_each_reply(gateway):
    gateway.hangs_up = True
    async with collecting({"a": gateway.device([0, 500], timeout="2 min")}) as run:
        await until(lambda: len(run.batches) > 3)
        assert (run.batches[-1].values.tolist(), run.faults) == ([0, 500], {})


async def test_devices_known_to_be_dead_never_take_two_turns_in_a_row(gateway):
    gateway.answer = lambda device, *request: request[-1] if device == 5 else None
    async with collecting({f"d{n}": gateway.device([7], n) for n in range(1, 6)}):
        await until(lambda: sum(request[0] == 4 for request in gateway.requests) >= 3)
    asked = [request[0] for request in gateway.requests]
    assert all(5 in pair for pair in pairwise(asked[asked.index(5) :]))
