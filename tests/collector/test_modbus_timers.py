import asyncio
import time

from collector.modbus.timers import AT_ONCE, LARGE_ROUND, Timers


async def test_many_waits_end_in_their_order_and_leave_the_loop_its_turns():
    timers, moment, ended = Timers(), time.monotonic() + 0.01, []
    waits = [timers.until(moment) for _ in range(3 * AT_ONCE)]
    for number, wait in enumerate(waits):
        wait.add_done_callback(lambda _, number=number: ended.append(number))
    await waits[0]
    assert sum(wait.done() for wait in waits) <= 2 * AT_ONCE
    waits[-1].set_result("a reply")  # while its time is up, but its turn has not come
    assert await asyncio.gather(*waits) == [None] * (len(waits) - 1) + ["a reply"]
    ended.remove(len(waits) - 1)
    assert ended == list(range(len(waits) - 1))


async def test_a_large_round_leaves_before_any_other_work():
    timers, moment = Timers(), time.monotonic() + 0.01
    waits = [timers.until(moment) for _ in range(LARGE_ROUND)]
    await waits[0]
    assert all(wait.done() for wait in waits)
