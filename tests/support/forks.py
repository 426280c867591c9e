"""Nasos in a process of its own, forked from one that has already spent seconds on imports."""

import multiprocessing
import os
import subprocess
import sys

PRELOADED = ["nasos.cli", "nasos.demo", "nasos.output", "highspy", __name__]
CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()


class Fork:
    """As much of `subprocess.Popen` as the tests use. `settings` are for Nasos's constants."""

    def __init__(self, arguments, stdout, stderr, settings=None):
        processes = multiprocessing.get_context("forkserver")
        processes.set_forkserver_preload(PRELOADED)
        given = list(map(str, arguments)), stdout, stderr, dict(os.environ), settings or {}
        self._process = processes.Process(target=_run, args=given, daemon=True)
        self._process.start()
        self.pid, self.kill = self._process.pid, self._process.kill
        self.terminate = self._process.terminate

    def poll(self):
        return self._process.exitcode

    def wait(self, timeout=None):
        self._process.join(timeout)
        if self.poll() is None:
            raise subprocess.TimeoutExpired("nasos", timeout)
        return self.poll()


def _run(arguments, stdout, stderr, environment, settings):
    from nasos.cli import main

    for number, path in enumerate((stdout, stderr), 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND), number)
    os.environ.clear()
    os.environ.update(environment)
    for name, value in settings.items():
        module, _, constant = name.rpartition(".")
        assert hasattr(sys.modules[module], constant)
        setattr(sys.modules[module], constant, value)
    sys.argv = ["nasos", *arguments]
    main()
