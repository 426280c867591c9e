"""Links that misbehave, played by a small server of our own on sockets and pseudo-terminals."""

import asyncio
import logging
import time
from itertools import pairwise

import pytest

from plant.quality import Status
from tests.support.collecting import collecting
from tests.support.gateway import Gateway, framed
from tests.support.programs import until


def on(*wires):
    return pytest.mark.parametrize("gateway", wires, indirect=True)


on_every_wire = on("tcp", "rtu", "ascii", "serial rtu", "serial ascii")
on_tcp_and_rtu = on("tcp", "serial rtu")
on_sockets = on("tcp", "rtu")


@pytest.fixture
async def gateway(request):
    *serial, framing = getattr(request, "param", "tcp").split()
    gateway = Gateway(framing, request.getfixturevalue("terminal") if serial else None)
    await gateway.start()
    yield gateway
    gateway.stop()


@on_every_wire
async def test_near_points_share_a_read_and_nothing_is_written(gateway):
    async with collecting(
        {"a": gateway.device([0, 1, 9, 100, 139, 140], max_gap=50, max_registers=40)}
    ) as run:
        *_, batch = await run.next("d1r0")
    assert batch.values.tolist() == [0, 1, 9, 100, 139, 140]
    assert set(gateway.requests) == {(1, 3, 0, 10), (1, 3, 100, 40), (1, 3, 140, 1)}


@on_tcp_and_rtu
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
@on_tcp_and_rtu
async def test_another_functions_reply_and_a_gateways_excuse_are_no_answer(gateway, reply, cause):
    gateway.answer = lambda *_: reply
    async with collecting({"a": gateway.device([0])}) as run:
        assert cause in await until(lambda: run.faults.get("a"))
    assert run.batches == []


@on_sockets
async def test_a_dead_device_backs_off_on_the_one_shared_connection(gateway):
    gateway.answer = lambda device, *request: None if device == 2 else request[-1]
    async with collecting({"a": gateway.device([7]), "b": gateway.device([7], 2)}) as run:
        await until(lambda: sum(request[0] == 2 for request in gateway.requests) >= 3)
        assert (list(run.faults), len(gateway.writers)) == (["b"], 1)
        await until(lambda: run.faults.health["b"].failures >= 3)
        gateway.answer = lambda *request: request[-1]
        await run.next("d2r7")
    assert {batch.values[0] for batch in run.batches} == {7}
    living, dead = run.faults.health["a"], run.faults.health["b"]
    assert (living.connections, dead.connections, living.failures) == (1, 1, 0)
    assert dead.missed > living.missed > 0
    assert 0 < living.reply_time < float("inf")


@on_sockets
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


@on_tcp_and_rtu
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


async def test_learnt_splits_outlast_a_scan_that_is_refused_whole(gateway):
    def without_5(_, address, count, pdu):
        return b"\x83\x02" if address <= 5 < address + count else pdu

    gateway.answer = without_5
    async with collecting({"a": gateway.device(range(8))}) as run:
        await run.next("d1r0")
        gateway.answer = lambda *_: b"\x83\x02"
        await until(lambda: run.faults)
        gateway.answer = without_5
        await until(lambda: gateway.requests[-8:].count((1, 3, 0, 4)) == 2 and not run.faults)
    assert gateway.requests.count((1, 3, 0, 8)) == 1


@on_tcp_and_rtu
async def test_long_reads_are_split_but_never_through_a_value(gateway):
    device = gateway.device([], max_gap=124)
    device["points"] = {
        **{f"ps1.word{n}": {"address": n, "type": "uint32"} for n in (0, 123, 124)},
        **{f"ps1.bit{n}": {"table": "coil", "address": n} for n in (0, 1000, 1999, 2001)},
    }
    async with collecting({"a": device}) as run:
        *_, batch = await run.next("word0")
    assert batch.values.tolist() == [1, 123 << 16 | 124, 124 << 16 | 125, 1, 0, 0, 1]
    assert {request[1:] for request in gateway.requests} == {
        (1, 0, 2000),
        (1, 2001, 1),
        (3, 0, 125),
        (3, 124, 2),
    }


@on_tcp_and_rtu
async def test_a_device_that_allows_only_40_registers(gateway):
    gateway.answer = lambda _, address, count, pdu: b"\x83\x03" if count > 40 else pdu
    async with collecting({"a": gateway.device(range(0, 100, 5))}) as run:
        *_, batch = await run.next("d1r0")
    assert (batch.values.tolist(), batch.statuses) == (list(range(0, 100, 5)), None)


@on("rtu", "serial ascii")
async def test_a_whole_frame_of_the_wrong_length_is_bad(gateway):
    gateway.answer = lambda *_: b"\x03\x02\x00\x07"
    async with collecting({"a": gateway.device([0, 1])}) as run:
        assert (await run.next("d1r0"))[1] is Status.WRONG_LENGTH
        gateway.answer = lambda *request: request[-1]
        await until(lambda: run.samples("d1r1")[-1][:2] == (1, Status.GOOD))


@on("tcp", "serial rtu", "ascii")
@pytest.mark.parametrize("fault", ["cut short", "from another device"])
async def test_nothing_is_decoded_from_a_frame_that_is(gateway, fault):
    gateway.deliver = {
        "cut short": lambda _, reply: reply[:-1],
        "from another device": lambda *_: framed(gateway.framing, 2, b"\x03\x02\x00\x07", 1),
    }[fault]
    async with collecting({"a": gateway.device([0], timeout="50 ms")}) as run:
        assert "no reply from device 1" in await until(lambda: run.faults.get("a"))
    assert run.batches == []


@on("serial rtu")
async def test_a_spoilt_frame_is_named_as_such(gateway):
    gateway.deliver = lambda _, reply: reply[:4] + b"\x55" + reply[5:]
    async with collecting({"a": gateway.device([0])}) as run:
        await until(lambda: "Check the framing, baud rate and parity" in run.faults.get("a", ""))
    assert run.batches == []


@on("tcp", "rtu", "serial rtu", "serial ascii")
@pytest.mark.parametrize("late_pdu", [b"\x03\x02\xff\xff", b"\x83\x02"])
async def test_a_late_reply_that_follows_the_next_request_is_not_its_answer(gateway, late_pdu):
    """Both reads have one length. Over TCP, the gateway even gives it the new request's number."""

    def deliver(request, reply):
        if len(gateway.requests) == 4:
            return b""
        if len(gateway.requests) == 5:
            return framed(gateway.framing, 1, late_pdu, int.from_bytes(request[:2])) + reply
        return reply

    gateway.deliver = deliver
    async with collecting({"a": gateway.device([100, 200])}) as run:
        await until(lambda: len(run.batches) >= 3)
    assert run.faults.health["a"].failures >= 1
    assert {tuple(batch.values) for batch in run.batches} == {(100, 200)}


@on("tcp")
async def test_no_sure_answer_is_thrown_away_after_a_silence(gateway):
    def answer(device, address, count, pdu):
        if 2 <= len(gateway.requests) <= 4:
            return None
        served.append(count)
        return pdu

    served, gateway.answer = [], answer
    async with collecting({"a": gateway.device([100, 101]) | {"every": "500 ms"}}) as run:
        await until(lambda: len(run.batches) == 2)
        assert served == [2, 1, 2]


@on("serial rtu")
async def test_a_device_that_stays_one_reply_behind_gives_no_values(gateway):
    held = [b""]
    gateway.deliver = lambda _, reply: (held.append(reply), held.pop(0))[1]
    async with collecting({"a": gateway.device([100, 200])}) as run:
        await until(lambda: "answers it too late" in run.faults.get("a", ""))
        assert run.batches == []
        gateway.deliver = lambda _, reply: (held.pop() if held else b"") + reply
        assert (await run.next("d1r100"))[2].values.tolist() == [100, 200]


@on("serial rtu")
@pytest.mark.parametrize("other_reads", [b"\x83\x02", None], ids=["refused", "ignored"])
async def test_a_device_that_takes_only_one_read_recovers(gateway, other_reads, monkeypatch):
    monkeypatch.setattr("collector.modbus.connection.MEMORY", 0)  # leaves ten timeouts
    gateway.answer = lambda *_: None
    async with collecting({"a": gateway.device([7], timeout="50 ms")}) as run:
        await until(lambda: run.faults.health["a"].failures >= 2)
        gateway.answer = lambda _, address, count, pdu: pdu if count == 1 else other_reads
        assert (await run.next("d1r7"))[:2] == (7, Status.GOOD)


@on("serial rtu", "serial ascii", "rtu")
async def test_an_echo_and_noise_before_the_reply(gateway):
    gateway.deliver = lambda request, reply: b"\x00" + request + b"\xff\x01\x03\xf0" + reply
    device = gateway.device([5])
    # The echo of this read is itself a sound reply of the right length.
    device["points"] |= {f"ps1.bit{n}": {"table": "coil", "address": n} for n in (768, 791)}
    async with collecting({"a": device}) as run:
        await until(lambda: len(run.batches) >= 2)
    assert {tuple(batch.values) for batch in run.batches} == {(5, 1, 0)}


@on("serial rtu", "serial ascii", "tcp")
async def test_a_reply_that_comes_byte_by_byte(gateway):
    def trickle(data):
        gateway.write(data[:1])
        if data[1:]:
            asyncio.get_running_loop().call_later(0.001, trickle, data[1:])
        return b""

    gateway.deliver = lambda request, reply: trickle(request * bool(gateway.terminal) + reply)
    async with collecting({"a": gateway.device([5, 6], timeout="30 s") | {"every": "1 h"}}) as run:
        assert (await run.next("d1r5"))[2].values.tolist() == [5, 6]


@pytest.mark.parametrize(
    ("gateway", "link", "least"),
    [("tcp", {"pause": "80 ms"}, 0.08), ("serial rtu", {"baud": 1200}, 3.5 * 11 / 1200)],
    indirect=["gateway"],
)
async def test_the_line_rests_between_a_reply_and_the_next_request(gateway, link, least):
    moments = []
    gateway.deliver = lambda _, reply: moments.append(time.monotonic()) or reply
    async with collecting({"a": gateway.device([0, 500], **link)}):
        await until(lambda: len(moments) >= 4)
    # A slow machine only lengthens these.
    assert min(after - before for before, after in pairwise(moments)) >= least


async def test_the_pause_after_connecting_comes_before_any_request(gateway):
    async with collecting({"a": gateway.device([0], pause_after_connect="1 min")}):
        await until(lambda: gateway.writers)
        await asyncio.sleep(0.1)
    assert gateway.requests == []
    async with collecting({"a": gateway.device([3], pause_after_connect="20 ms")}) as run:
        assert (await run.next("d1r3"))[0] == 3


@on("serial rtu")
@pytest.mark.parametrize("polled", [False, True], ids=["posix", "as on windows"])
async def test_an_adapter_is_unplugged_and_plugged_in_again(gateway, polled, monkeypatch, caplog):
    monkeypatch.setattr("collector.modbus.wires.POLLED", polled)
    caplog.set_level(logging.INFO, "nasos")
    async with collecting({"a": gateway.device([3], timeout="5 s")}) as run:
        await run.next("d1r3")
        gateway.stop()
        gateway.terminal.unplug()
        await until(lambda: "adapter is unplugged" in run.faults.get("a", ""))
        gateway.terminal.plug_in()
        await gateway.start()
        assert (await run.next("d1r3"))[0] == 3
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]
    assert run.faults.health["a"].connections == 2


@on("serial rtu")
async def test_each_device_on_a_port_is_asked_with_its_own_settings(gateway):
    import termios

    seen = set()

    def answer(device, address, count, pdu):
        _, _, flags, _, speed, *_ = termios.tcgetattr(gateway.terminal.near)
        seen.add((device, speed, bool(flags & termios.CSTOPB)))
        return pdu

    gateway.answer = answer
    devices = {
        "a": gateway.device([1], parity="even"),
        "b": gateway.device([1], 2, baud=19200, stop_bits=2),
    }
    async with collecting(devices) as run:
        await until(lambda: len(run.batches) >= 4)
    assert seen == {(1, termios.B9600, False), (2, termios.B19200, True)}


@on("serial rtu")
@pytest.mark.parametrize("unmapped", [1, 20])
async def test_a_timeout_before_the_first_addresses_prove_unmapped(gateway, unmapped):
    def answer(_, address, count, pdu):
        if len(gateway.requests) > 1:
            return b"\x83\x02" if address < unmapped else pdu
        return None

    gateway.answer = answer
    async with collecting({"a": gateway.device(range(unmapped + 1), baud=115200)}) as run:
        assert (await run.next(f"d1r{unmapped}"))[:2] == (unmapped, Status.GOOD)
