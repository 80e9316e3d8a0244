"""Runs and times whole processes, and makes each input once."""
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
PATIENCE = 8  # seconds after which a command is not run again


class Failure(Exception):
    """A command ended badly, so its row has no figure."""


@dataclass
class Timing:
    seconds: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:.3f} s, {self.megabytes:,.0f} MB"

    @property
    def json(self):
        return json.loads(self.output)


def script(name, *arguments):
    """The command for a function of a module here. Heavy imports stay in such children, whose peak memory starts from ours."""
    return [sys.executable, "-B", HERE / name, *arguments]


def print_header(*columns):
    print_row(*columns)
    print_row(*["---"] * len(columns))


def print_row(*cells):
    print("| " + " | ".join(str(cell).replace("|", "\\|") for cell in cells) + " |", flush=True)


class Bench:
    def __init__(self, executable, work, runs, scale):
        self.executable, self.work, self.runs, self.scale = executable, work, runs, scale
        self.out = work / "out"
        self.out.mkdir(parents=True, exist_ok=True)
        self.known = {}

    def input(self, name, scale=None):
        """The path of one of the inputs that meshes.py makes."""
        scale = scale or self.scale
        path = self.work / f"meshes-{scale:g}" / name
        if not path.exists():
            print(f"making {path}", file=sys.stderr)
            path.parent.mkdir(exist_ok=True)
            self.once(script("meshes.py", path, scale))
        return path

    def meshhub(self, *arguments, clean=True):
        return self.time([self.executable, *arguments], clean)

    def peer(self, *command):
        """Several rows compare with the same command, which is timed only for the first."""
        if command not in self.known:
            self.known[command] = self.time(command)
        return self.known[command]

    def time(self, command, clean=True):
        """The median time and the highest peak memory. With `clean`, each run starts in an empty folder."""
        timings = []
        while len(timings) < self.runs and sum(timing.seconds for timing in timings) < PATIENCE:
            if clean:
                self.clean()
            timings.append(self.once(command))
        timings.sort(key=lambda timing: timing.seconds)
        middle = statistics.median(timing.seconds for timing in timings)
        return Timing(middle, max(timing.megabytes for timing in timings), timings[len(timings) // 2].output)

    def clean(self):
        for path in self.out.iterdir():
            shutil.rmtree(path) if path.is_dir() else path.unlink()

    def once(self, command):
        with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            process = subprocess.Popen([str(word) for word in command], cwd=self.out, stdout=output, stderr=errors)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            output.seek(0)
            errors.seek(0)
            if process.returncode:
                raise Failure((errors.read().strip().splitlines() or [f"exit status {process.returncode}"])[-1][:200])
            return Timing(seconds, usage.ru_maxrss * 1024 / 1e6, output.read())
