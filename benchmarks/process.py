"""Runs hyrise-advise as a user does, and takes its time and peak memory."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    output: str

    @property
    def json(self):
        return json.loads(self.output)


def advise(*arguments, folder=None):
    """Exit code 1 is a verdict; anything above it stops the benchmark."""
    command = [sys.executable, "-m", "hyrise_advisor", *map(str, arguments)]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if os.waitstatus_to_exitcode(status) not in (0, 1):
            raise SystemExit(errors.read())
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def warm(*arguments, folder=None, repeats=5):
    """The median of some runs, after one that fills the caches."""
    runs = [advise(*arguments, folder=folder) for _ in range(repeats + 1)][1:]
    return sorted(runs, key=lambda run: run.seconds)[repeats // 2]


def least_seconds(function, *arguments, repeats=4):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function(*arguments)
        times.append(time.perf_counter() - start)
    return min(times)
