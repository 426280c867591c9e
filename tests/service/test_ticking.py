"""The pace of the service's ticks, on a clock of the test's own."""

from types import SimpleNamespace

import numpy as np
import pytest

from nasos import ticking

SECONDS = 60


async def ticks_with_news(monkeypatch, scans, work):
    """When a tick found new scans, which then cost it `work`."""
    pace, clock, found, seen = ticking.Ticking(), SimpleNamespace(now=0.0), [], -np.inf

    async def sleep(seconds):
        clock.now += seconds
        pace.last_scan = scans[scans <= clock.now].max(initial=-np.inf)

    timer = SimpleNamespace(monotonic=lambda: clock.now, thread_time=lambda: clock.now)
    monkeypatch.setattr(ticking, "time", timer)
    monkeypatch.setattr(ticking, "asyncio", SimpleNamespace(sleep=sleep))
    while clock.now < SECONDS:
        await pace.wait()
        with pace.timed():
            if pace.last_scan > seen:
                found.append(clock.now)
                seen, clock.now = pace.last_scan, clock.now + work
    return np.array(found)


@pytest.mark.parametrize("work", [0.021, 0.03, 0.044])
async def test_a_round_of_polls_is_derived_once_and_soon(monkeypatch, work):
    scans = (np.arange(SECONDS)[:, None] + np.arange(0, 0.06, 0.001)).ravel()
    found = await ticks_with_news(monkeypatch, scans, work)
    assert (found // 1).tolist() == list(range(SECONDS))
    assert ((found % 1 > 0.06) & (found % 1 < 0.35)).all()


@pytest.mark.parametrize(("work", "longest"), [(0.005, 0.28), (0.02, 0.51), (0.2, 1.71)])
async def test_scans_that_never_pause_put_off_no_tick_for_long(monkeypatch, work, longest):
    gaps = np.diff(await ticks_with_news(monkeypatch, np.arange(0, SECONDS, 0.002), work))
    assert gaps.min() >= ticking.TICK and gaps.max() < longest
