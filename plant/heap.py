"""Keeps glibc from holding on to memory that Python has freed. Elsewhere it does nothing."""

import asyncio
import ctypes
import platform
import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")

TRIM_PERIOD = 30.0
HEAVY_WORK = 0.02  # seconds of CPU, beside which giving back costs little
_M_ARENA_MAX = -8
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


def share_one_heap() -> None:
    """Or each thread would keep as much as the largest report that it has ever made."""
    if _GLIBC:
        _GLIBC.mallopt(_M_ARENA_MAX, 1)


def give_back_memory() -> None:
    """By itself, glibc returns only what lies above the last block in use."""
    if _GLIBC:
        _GLIBC.malloc_trim(0)


def tidily(work: Callable[[], Result]) -> Result:
    """For a report or a plan, whose arrays can take a fifth of a station's memory."""
    began = time.thread_time()
    try:
        return work()
    finally:
        if time.thread_time() - began > HEAVY_WORK:
            give_back_memory()


async def keep_giving_back_memory() -> None:
    while True:
        await asyncio.sleep(TRIM_PERIOD)
        await asyncio.to_thread(give_back_memory)
