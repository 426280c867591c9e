"""A thread that writes to the store, so that no disk ever holds up the event loop."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from types import TracebackType

from historian.store import Store
from plant.alarms import Change
from plant.errors import NasosError
from plant.samples import Batch, Source
from plant.tags import Tag

COMMIT_PERIOD = 0.5
MAX_BACKLOG = 200_000  # scans kept in memory while the disk fails; the oldest give way

log = logging.getLogger("nasos.historian")


class Recorder:
    def __init__(self, store: Store) -> None:
        self.samples_stored = 0
        self.samples_forwarded = 0  # by nodes to this centre, which stores them itself
        self.scans_lost = 0
        self.fault: str | None = None
        self._store = store
        self._installs: deque[tuple[Sequence[Source], Sequence[Tag], float]] = deque()
        self._arrived: deque[Batch] = deque()
        self._arrived_changes: deque[tuple[Sequence[Change], Future[None]]] = deque()
        self._batches: list[Batch] = []
        self._changes: list[Change] = []
        self._wake, self._closing = threading.Event(), False
        self._thread = threading.Thread(target=self._run, name="recorder")

    def __enter__(self) -> "Recorder":
        self._thread.start()
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, _: TracebackType | None
    ) -> None:
        self._closing = True
        self._wake.set()
        self._thread.join()

    @property
    def alive(self) -> bool:
        return self._thread.is_alive()

    def add(self, batch: Batch) -> None:
        if not math.isnan(batch.time):
            self._arrived.append(batch)

    def install(self, sources: Sequence[Source], tags: Sequence[Tag]) -> None:
        """Comes before any batch of these sources."""
        self._installs.append((sources, tags, round(time.time(), 3)))

    def add_changes(self, changes: Sequence[Change]) -> Future[None]:
        """Done once they are on the disk, or once that has failed and `fault` says why."""
        done: Future[None] = Future()
        done.set_running_or_notify_cancel()
        self._arrived_changes.append((changes, done))
        self._wake.set()
        return done

    def _run(self) -> None:
        while not self._closing:
            self._wake.wait(COMMIT_PERIOD)
            self._wake.clear()
            self._write()
        self._write()

    def _write(self) -> None:
        # In this order, whoever waits for a change waits for the batches before it too.
        waiting = [self._arrived_changes.popleft() for _ in range(len(self._arrived_changes))]
        self._batches += [self._arrived.popleft() for _ in range(len(self._arrived))]
        self._changes += [change for changes, _ in waiting for change in changes]
        try:
            self._commit()
            if self.fault:
                log.info("Recording has resumed. %d scans were lost.", self.scans_lost)
            self.fault = None
        except NasosError as error:
            if not self.fault:
                log.error("%s Live values and alarms go on, and Nasos keeps trying.", error)
            self.fault = str(error)
            self.scans_lost += max(len(self._batches) - MAX_BACKLOG, 0)
            del self._batches[:-MAX_BACKLOG]
        for _, done in waiting:
            done.set_result(None)

    def _commit(self) -> None:
        while self._installs:
            self._store.install(*self._installs[0])
            self._installs.popleft()
        # In parts, so that a long backlog is neither packed in vain nor sealed in one piece.
        while self._batches or self._changes:
            part = self._batches[:5000]
            self._store.commit(part, self._changes)
            self.samples_stored += sum(batch.sample_count for batch in part)
            del self._batches[: len(part)], self._changes[:]
            self._store.seal_in_turn(len(part))
