"""The pace of work in the background, on a clock of the test's own."""

import math
from types import SimpleNamespace

import pytest

from nasos import worker


@pytest.mark.parametrize(("polls_end", "next_step"), [(0, 0.4), (0.7, 0.7), (math.inf, 1.0)])
def test_a_step_follows_a_rest_and_the_polls_but_is_not_put_off_for_ever(
    monkeypatch, polls_end, next_step
):
    clock = SimpleNamespace(now=0.0, cpu=0.0)

    def sleep(seconds):
        clock.now += seconds

    def steps():
        clock.now = clock.cpu = 0.2
        yield

    timer = SimpleNamespace(monotonic=lambda: clock.now, thread_time=lambda: clock.cpu, sleep=sleep)
    monkeypatch.setattr(worker, "time", timer)
    next(worker.gently(steps(), lambda: clock.now < polls_end))
    assert clock.now == pytest.approx(next_step, abs=0.025)
