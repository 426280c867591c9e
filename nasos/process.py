"""What every long-running command needs of its process: a loop, a log and a clean stop."""

import asyncio
import contextlib
import gc
import logging
import signal
import sys
from collections.abc import Callable, Coroutine, Iterator

from plant.heap import keep_giving_back_memory, share_one_heap


def run_until_stopped(work: Callable[[asyncio.Event], Coroutine[None, None, None]]) -> None:
    """`work` gets an event that Ctrl+C or SIGTERM sets."""
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", datefmt="%Y-%m-%d %H:%M:%S")
    logging.getLogger("nasos").setLevel(logging.INFO)
    share_one_heap()

    async def main() -> None:
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(
                number, lambda *_: loop.is_closed() or loop.call_soon_threadsafe(stop.set)
            )
        trimming = asyncio.create_task(keep_giving_back_memory())
        await work(stop)
        trimming.cancel()

    with asyncio.Runner(loop_factory=new_loop) as runner:
        runner.run(main())


def suit_the_interpreter(devices: int) -> None:
    """Python's defaults, which suit one station, would hold up the polls of a fleet."""
    # The loop waits so long for a busy thread, and may do that twice for each reply.
    sys.setswitchinterval(min(max(0.1 / max(devices, 1), 20e-6), 0.005))
    # A round of polls makes a few objects for each device, and none of them is in a cycle.
    gc.set_threshold(max(700, 20 * devices))


@contextlib.contextmanager
def uncollected() -> Iterator[None]:
    """For building a site, whose objects Python would search for cycles again and again."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def new_loop() -> asyncio.AbstractEventLoop:
    if sys.platform == "win32":
        return asyncio.SelectorEventLoop()  # aiomqtt needs `add_reader`
    import resource

    import uvloop

    # Each link is a socket, and a fleet has more of them than the usual limit of 1,024.
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    return uvloop.new_event_loop()
