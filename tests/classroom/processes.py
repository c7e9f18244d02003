"""A host in a process of its own, on loopback."""

import json
import os
import signal
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

from tests.classroom.hosting import Reached

ROOT = Path(__file__).parents[2]
HOST = ("-m", "closecall", "host", "--json")


class HostProcess(Reached):
    def __init__(self, process):
        self.process = process
        first = process.stdout.readline()
        assert first, "the host did not start"
        about = json.loads(first)
        super().__init__(about["url"], about["code"], about["trainer_token"])

    def interrupt(self):
        """As Ctrl+C does. Gives the exit status."""
        self.process.send_signal(signal.CTRL_BREAK_EVENT if sys.platform == "win32" else signal.SIGINT)
        return self.process.wait(120)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def megabytes(self):
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.process.pid)])) / 1_000


@contextmanager
def host_process(*words, home=None, command=HOST, stderr=None):
    environment = os.environ | ({"CLOSECALL_HOME": str(home)} if home else {})
    with subprocess.Popen(
        [sys.executable, *command, *map(str, words)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
        cwd=ROOT,
        env=environment,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    ) as process:
        try:
            yield HostProcess(process)
        finally:
            process.kill()
