"""A real broker on loopback."""

import getpass
import subprocess

from tests.support.programs import free_port, listens, program, wait_for


class Mosquitto:
    def __init__(self, folder):
        self.port, self.folder, self._process = free_port(), folder, None
        self._command = [program("mosquitto"), "-c", folder / "mosquitto.conf"]

    def start(self, *settings):
        lines = [
            f"user {getpass.getuser()}",
            f"listener {self.port} 127.0.0.1",
            "persistence true",
            f"persistence_location {self.folder}/",
            *(settings or ["allow_anonymous true"]),
        ]
        (self.folder / "mosquitto.conf").write_text("\n".join(lines) + "\n")
        self._process = subprocess.Popen(self._command, stderr=subprocess.DEVNULL)
        wait_for(lambda: listens(self.port))
        return self

    def stop(self):
        if self._process:
            self._process.terminate()
            self._process.wait()

    def publish(self, topic, payload, *options):
        command = [program("mosquitto_pub"), "-h", "127.0.0.1", "-p", str(self.port), "-q", "1"]
        subprocess.run([*command, "-t", topic, "-m", payload, *options], check=True)

    def password_file(self, username, password):
        path = self.folder / "passwords"
        subprocess.run(
            [program("mosquitto_passwd"), "-b", "-c", path, username, password], check=True
        )
        return path
