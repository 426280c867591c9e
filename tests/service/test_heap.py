import platform
import subprocess
import sys

import pytest

# Eight threads each hold 20 MB in turn, and leave a small block behind it.
WORK = """
import sys, threading, time, psutil
from plant.heap import give_back_memory, share_one_heap, tidily

def work(done):
    blocks = [b"x" * 50_000 for _ in range(400)]
    kept.append(blocks[-1])
    del blocks
    done.set()
    threading.Event().wait()

def report():
    end = time.thread_time() + 0.05
    while time.thread_time() < end:
        pass

if "share" in sys.argv:
    share_one_heap()
kept, before = [], psutil.Process().memory_info().rss
for _ in range(8):
    done = threading.Event()
    threading.Thread(target=work, args=[done], daemon=True).start()
    done.wait()
if "trim" in sys.argv:
    give_back_memory()
if "report" in sys.argv:
    tidily(report)
print((psutil.Process().memory_info().rss - before) / 1e6)
"""


def megabytes_held(*steps):
    return float(subprocess.check_output([sys.executable, "-c", WORK, *steps]))


@pytest.mark.skipif(platform.libc_ver()[0] != "glibc", reason="glibc alone keeps so much")
def test_memory_that_threads_have_freed_goes_back_to_the_system():
    assert megabytes_held() > 100
    assert 10 < megabytes_held("share") < 30
    assert megabytes_held("share", "report") < 5
    assert megabytes_held("share", "trim") < 5
