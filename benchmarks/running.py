"""`nasos` as a process of its own, and a fleet's service at work."""

import re
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import httpx
import psutil

from benchmarks.fleet import as_yaml
from benchmarks.servers import listens

# What the overview follows, on a site of many stations.
_FIGURES = "delivery", "input_power", "specific_energy", "cost_rate", "waste_rate"
OVERVIEW = {"tag": ["*.*.operating", *(f"*.{signal}" for signal in _FIGURES)]}


@contextmanager
def nasos(*arguments: object, port: int) -> Iterator[psutil.Process]:
    """A running command, once it listens on `port`."""
    with program(sys.executable, "-m", "nasos", *arguments, port=port) as process:
        yield process


@contextmanager
def program(*command: object, port: int | None = None) -> Iterator[psutil.Process]:
    with subprocess.Popen([str(word) for word in command]) as process:
        try:
            while port and not listens(port):
                if process.poll() is not None:
                    sys.exit(f"{' '.join(map(str, command))} ended early.")
                time.sleep(0.2)
            yield psutil.Process(process.pid)
        finally:
            process.terminate()


def cpu_of(process: psutil.Process) -> float:
    """Seconds, in all threads."""
    return float(sum(process.cpu_times()[:2]))


@dataclass(frozen=True)
class Service:
    process: psutil.Process
    http: httpx.Client
    site_file: Path

    def metric(self, name: str) -> float:
        text = self.http.get("/metrics").raise_for_status().text
        return float(re.findall(rf"^nasos_{name} (\S+)", text, re.MULTILINE)[0])

    def peak_memory(self) -> float:
        """In MiB."""
        status = Path(f"/proc/{self.process.pid}/status").read_text(encoding="ascii")
        return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024

    def open_the_overview(self) -> None:
        """Returns when it has its first values. It stays open until the service ends."""
        has_values = threading.Event()

        def follow() -> None:
            with (
                suppress(httpx.HTTPError),
                self.http.stream("GET", "/ui/stream", params=OVERVIEW) as stream,
            ):
                for _ in stream.raise_for_status().iter_raw():
                    has_values.set()

        self.http.get("/ui/site").raise_for_status()
        threading.Thread(target=follow, daemon=True).start()
        if not has_values.wait(120):
            sys.exit("The overview got no values.")


def write_site(site: dict[str, Any], folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    path = folder / "fleet.yaml"
    path.write_text(as_yaml(site), encoding="utf-8")
    return path


@contextmanager
def service(site_file: Path, port: int, *options: object) -> Iterator[Service]:
    """Once it answers. Its data is beside the site file."""
    data = site_file.with_name("data")
    with (
        httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False) as http,
        nasos("run", site_file, "--data", data, "--port", port, *options, port=port) as process,
    ):
        http.get("/health").raise_for_status()
        yield Service(process, http, site_file)
