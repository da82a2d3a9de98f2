"""The program under measurement, and what it costs."""

import json
import os
import subprocess
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
STRAT = str(Path(os.environ.get("CARGO_TARGET_DIR", HERE.parent / "target")) / "release/strat")
WORKLOADS = str(HERE / "workloads.strat")
Json = dict[str, Any]


def megabytes(pid: int, field: str = "VmRSS") -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split(f"{field}:")[1].split()[0]) / 1024


def cpu_seconds(pid: int) -> float:
    return sum(map(int, Path(f"/proc/{pid}/stat").read_text().split()[13:15])) / os.sysconf("SC_CLK_TCK")


def call(file: str, requests: Iterable[Json], program: str = STRAT) -> tuple[list[Json], float, float]:
    """The replies of one whole `strat call` process, its seconds, and its seconds of CPU."""
    with tempfile.TemporaryFile("w+") as lines:
        lines.writelines(json.dumps(request) + "\n" for request in requests)
        lines.seek(0)
        start, before = time.perf_counter(), sum(os.times()[2:4])
        output = subprocess.run([program, "call", file], stdin=lines, stdout=subprocess.PIPE, check=True).stdout
        seconds, cpu = time.perf_counter() - start, sum(os.times()[2:4]) - before
    replies = [json.loads(line) for line in output.splitlines()]
    assert not any("error" in reply for reply in replies), output[:200]
    return replies, seconds, cpu


def peak_memory(batches: Iterable[list[Json]]) -> list[float]:
    """The peak memory of one `strat call` after each batch, which must fit in a pipe's buffer or be one line."""
    peaks = []
    with subprocess.Popen([STRAT, "call", WORKLOADS], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        for batch in batches:
            process.stdin.write("".join(json.dumps(request) + "\n" for request in batch).encode())
            process.stdin.flush()
            assert all(b"count" in process.stdout.readline() for _ in batch)
            peaks.append(megabytes(process.pid, "VmHWM"))
    return peaks
