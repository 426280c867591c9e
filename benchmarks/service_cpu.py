"""CPU per sample of the whole service, beside a bare read loop on the same simulated devices."""

import argparse
import re
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
import psutil

from benchmarks.fleet import SIGNALS, UNITS_PER_STATION, fleet_site

TARGET = 4.0
WARM_UP = 10


@contextmanager
def nasos(*arguments: object, port: int) -> Iterator[psutil.Process]:
    """A running command, once it listens on `port`."""
    with subprocess.Popen([sys.executable, "-m", "nasos", *map(str, arguments)]) as process:
        try:
            while not _listens(port):
                if process.poll() is not None:
                    sys.exit(f"nasos {arguments[0]} ended early.")
                time.sleep(0.2)
            yield psutil.Process(process.pid)
        finally:
            process.terminate()


def _listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _progress(service: psutil.Process, port: int) -> tuple[float, float, float]:
    """The time, CPU seconds used in all threads, and samples stored."""
    metrics = httpx.get(f"http://127.0.0.1:{port}/metrics", timeout=60, trust_env=False).text
    (stored,) = re.findall(r"^nasos_samples_total (\S+)", metrics, re.MULTILINE)
    return time.monotonic(), sum(service.cpu_times()[:2]), float(stored)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stations", type=int, default=200)
    parser.add_argument("--seconds", type=int, default=200, help="for each; 100 span one seal")
    parser.add_argument("--first-port", type=int, default=21000)
    options = parser.parse_args()
    units, seconds = UNITS_PER_STATION * options.stations, options.seconds
    web_port = options.first_port + units
    with tempfile.TemporaryDirectory() as name:
        site, data = Path(name, "fleet.yaml"), Path(name, "data")
        site.write_text(fleet_site(units, options.first_port), encoding="utf-8")
        with nasos("simulate", site, port=web_port - 1):
            loop = ["-m", "benchmarks.bare_loop", units, options.first_port, seconds]
            bare = float(subprocess.check_output([sys.executable, *map(str, loop)]))
            with nasos("run", site, "--data", data, "--port", web_port, port=web_port) as service:
                time.sleep(WARM_UP)
                start, cpu_before, stored_before = _progress(service, web_port)
                time.sleep(seconds)
                end, cpu, stored = _progress(service, web_port)
                memory = service.memory_info().rss
    samples = stored - stored_before
    whole = (cpu - cpu_before) / samples
    print(f"{units} units of {len(SIGNALS)} signals at 1 Hz, for {seconds} s each")
    print(f"bare pymodbus loop  {bare * 1e6:5.1f} µs a sample")
    print(f"Nasos               {whole * 1e6:5.1f} µs a sample, {memory / 2**20:.0f} MiB")
    print(f"ratio               {whole / bare:5.2f} (target: at most {TARGET:g})")
    due = units * len(SIGNALS) * (end - start)
    print(f"stored              {samples / due:.0%} of the samples due")
    sys.exit(whole > TARGET * bare)


if __name__ == "__main__":
    main()
