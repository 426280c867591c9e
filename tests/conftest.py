import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

from tests.support.mosquitto import Mosquitto
from tests.support.programs import listens, missing, program, wait_for

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture
def mosquitto(tmp_path):
    broker = Mosquitto(tmp_path)
    yield broker
    broker.stop()


@pytest.fixture(scope="session")
def libmodbus_program(tmp_path_factory):
    binary = tmp_path_factory.mktemp("libmodbus") / "server"
    source = Path(__file__).parent / "support" / "libmodbus_server.c"
    built = subprocess.run(
        [program("cc"), source, "-o", binary, "-lmodbus"], capture_output=True, text=True
    )
    if "modbus/modbus.h" in built.stderr and built.returncode:
        missing("libmodbus-dev")
    assert built.returncode == 0, built.stderr
    return binary


@pytest.fixture
def libmodbus(libmodbus_program):
    """Starts a server. Each table is given as {first address: "hex words"}."""
    servers = []

    def start(port, **tables):
        cells = [
            f"{table[0]}:{address}:{word}"
            for table, runs in tables.items()
            for first, words in runs.items()
            for address, word in enumerate(words.split(), start=first)
        ]
        servers.append(subprocess.Popen([libmodbus_program, str(port), *cells]))
        wait_for(lambda: listens(port))
        return servers[-1]

    yield start
    for server in servers:
        server.kill()
        server.wait()
