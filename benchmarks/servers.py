"""System programs that a benchmark starts, and may restart, on loopback."""

import getpass
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from typing import Self


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as server:
        return int(server.getsockname()[1])


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Server:
    def __init__(self, port: int, program: str, *arguments: object) -> None:
        found = shutil.which(program, path=f"{os.environ['PATH']}{os.pathsep}/usr/sbin")
        self.port = port
        self._command = [found or sys.exit(f"{program} is not installed."), *map(str, arguments)]

    def start(self) -> None:
        self._process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        while self._process.poll() is None:
            if listens(self.port):
                return
            time.sleep(0.1)
        sys.exit(f"{self._command[0]} ended early.")

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()


def mosquitto(folder: Path) -> Server:
    port, settings = free_port(), folder / "mosquitto.conf"
    settings.write_text(
        f"user {getpass.getuser()}\nlistener {port} 127.0.0.1\nallow_anonymous true\n"
        f"persistence true\npersistence_location {folder}/\nmax_queued_messages 0\n"
    )
    return Server(port, "mosquitto", "-c", settings)


def victoria_metrics(folder: Path) -> Server:
    port = free_port()
    options = f"-httpListenAddr=127.0.0.1:{port}", f"-storageDataPath={folder}/victoria"
    return Server(port, "victoria-metrics", *options, "-dedup.minScrapeInterval=1ms")
