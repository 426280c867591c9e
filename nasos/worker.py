"""Slow work that comes round again, in a thread of its own."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Iterator

from plant.errors import NasosError

STOP_PATIENCE = 2.0  # its steps are transactions, so one that is cut off does no harm
LONGEST_REST = 0.5
PATIENCE = 3  # with a round of polls, as a multiple of the rest, since a round may have no end

log = logging.getLogger("nasos")


class Worker:
    """A failure is logged once, and so is the recovery."""

    def __init__(
        self, name: str, one_round: Callable[[], Iterable[object]], pause: Callable[[], float]
    ) -> None:
        """`one_round` yields wherever it may be left."""
        self.fault: str | None = None
        self.has_run = False  # until then, no fault does not mean that all is well
        self._name, self._round, self._pause = name, one_round, pause
        self._wake, self._closing = threading.Event(), False
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join(STOP_PATIENCE)

    def begin_again(self) -> None:
        self._wake.set()

    def _run(self) -> None:
        while not self._closing:
            try:
                if all(not self._wake.is_set() for _ in self._round()):
                    self.report(None)
            except NasosError as error:
                self.report(str(error))
            except Exception as error:  # collection must outlive a fault of ours here
                if not self.fault:
                    log.exception("%s has a fault of its own.", self._name)
                self.report(f"{type(error).__name__}: {error}")
            self._wake.wait(self._pause())
            self._wake.clear()

    def report(self, fault: str | None) -> None:
        if fault and not self.fault:
            log.warning("%s: %s Nasos keeps trying.", self._name, fault)
        elif self.fault and not fault:
            log.info("%s works again.", self._name)
        self.fault, self.has_run = fault, True


def gently(steps: Iterable[object], is_polling: Callable[[], bool]) -> Iterator[None]:
    """The polls share the interpreter, so it rests as long as it has worked, and lets them end."""
    began = time.thread_time()
    for _ in steps:
        time.sleep(rest := min(time.thread_time() - began, LONGEST_REST))
        latest = time.monotonic() + PATIENCE * rest
        while is_polling() and time.monotonic() < latest:
            time.sleep(0.02)
        began = time.thread_time()
        yield
