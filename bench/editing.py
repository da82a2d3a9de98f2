"""Keystrokes in real files and in a large folder, beside the release in $RELEASED."""

import json
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from queue import Queue
from threading import Thread

from support import HERE, STRAT, Json

LIBRARY = HERE.parent / "server/library/std"
# A line, the columns to replace, and the new text.
Edit = tuple[int, int, int, str]


class Session:
    """A language server in one folder."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        self.pid, self.input, self.output = process.pid, process.stdin, process.stdout
        self.inbox: Queue[Json] = Queue()
        self.version = 1
        Thread(target=self.listen, daemon=True).start()

    def listen(self) -> None:
        while header := self.output.readline():
            self.inbox.put(json.loads(self.output.read(int(header.split()[1]) + 2)))

    def send(self, method: str, params: Json, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.input.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.input.flush()

    def wait(self, is_wanted: Callable[[Json], bool]) -> None:
        while not is_wanted(self.inbox.get(timeout=120)):
            pass

    def ask(self, method: str, params: Json) -> None:
        self.send(method, params, id=1)
        self.wait(lambda message: message.get("id") == 1)

    def open(self, file: Path) -> None:
        self.send("textDocument/didOpen", {"textDocument": {"uri": file.as_uri(), "languageId": "strat", "version": 1, "text": file.read_text()}})

    def rest(self) -> float:
        """Waits until the server is idle, and gives the seconds of CPU that it has used."""
        clock = ~self.pid << 3 | 2
        while True:
            before = time.clock_gettime(clock)
            time.sleep(0.1)
            if time.clock_gettime(clock) - before < 0.0005:
                return time.clock_gettime(clock)

    def edit(self, file: Path, edit: Edit) -> None:
        line, start, end, text = edit
        self.version += 1
        change = {"range": {"start": {"line": line, "character": start}, "end": {"line": line, "character": end}}, "text": text}
        self.send("textDocument/didChange", {"textDocument": {"uri": file.as_uri(), "version": self.version}, "contentChanges": [change]})

    def key(self, file: Path, edit: Edit) -> tuple[float, float]:
        """The milliseconds until the file has its diagnostics, and those of CPU until the server is idle."""
        before, began = self.rest(), time.perf_counter()
        self.edit(file, edit)
        self.wait(lambda message: message.get("params", {}).get("version") == self.version)
        return (time.perf_counter() - began) * 1000, (self.rest() - before) * 1000


@contextmanager
def session(program: str, files: dict[str, str]) -> Iterator[tuple[Session, Path]]:
    with tempfile.TemporaryDirectory() as name, subprocess.Popen([program, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        folder, server = Path(name).resolve(), Session(process)
        for file, text in files.items():
            (folder / file).write_text(text)
        server.ask("initialize", {"capabilities": {}, "rootUri": folder.as_uri()})
        yield server, folder
        process.terminate()


def in_the_library(program: str, name: str, pattern: str, addition: str) -> tuple[float, float]:
    """Adds to five one-line declarations, and takes that back. All modules are open, as an author's own files."""
    files = {file.name: re.sub(r'import "std/(\w+)"', r'import "\1.strat"', file.read_text()) for file in LIBRARY.glob("*.strat")}
    lines = files[name].splitlines()
    rows = [row for row, line in enumerate(lines[:-1]) if re.match(pattern, line) and not lines[row + 1].startswith(" ")]
    ends = [(row, len(lines[row])) for row in rows[:: max(len(rows) // 5, 1)][:5]]
    with session(program, files) as (server, folder):
        for file in sorted(files):
            server.open(folder / file)
        edits = [edit for row, end in ends for edit in [(row, end, end, addition), (row, end, end + len(addition), "")]]
        waits, costs = zip(*(server.key(folder / name, edit) for edit in edits), strict=True)
    return statistics.median(waits), statistics.median(costs)


def among(program: str, count: int) -> float:
    files = {f"f{n}.strat": f'import "common.strat"\nrule R: a * 1 => a\nexercise e{n}\n  strategy: tidy <*> try(R)\nsample e{n}: x + 0 => x\n' for n in range(count)}
    with session(program, {**files, "common.strat": "rule Zero: a + 0 => a\nstrategy tidy = repeat(somewhere(Zero))\n"}) as (server, folder):
        server.open(folder / "f0.strat")
        server.ask("workspace/executeCommand", {"command": "strat.listTests", "arguments": [{}]})
        return statistics.median(server.key(folder / "f0.strat", (1, 12, 13, str(digit)))[1] for digit in range(10))


def failing_samples(program: str) -> int:
    text = "rule Zero: a + 0 => a\nstrategy s = try(Zero)\n" + "".join(f"sample s: {n} * x + 0 => {n} * x\n" for n in range(500))
    with session(program, {"many.strat": text}) as (server, folder):
        server.open(folder / "many.strat")
        server.rest()
        before = server.inbox.qsize()
        server.edit(folder / "many.strat", (0, 15, 16, "1"))
        server.rest()
        time.sleep(1)
        return server.inbox.qsize() - before


def misspelt(program: str, count: int) -> float:
    with tempfile.NamedTemporaryFile("w", suffix=".strat") as file:
        file.writelines(f"rule Rule{n}x: a + {n} => a\nstrategy s{n} = Rlue{n}x\n" for n in range(count))
        file.flush()

        def once() -> float:
            began = time.perf_counter()
            assert subprocess.run([program, "check", file.name], stdout=subprocess.DEVNULL, check=False).returncode == 1
            return time.perf_counter() - began

        return min(once() for _ in range(3))


def editing() -> None:
    for label, program in [("now", STRAT), ("released", os.environ.get("RELEASED"))]:
        if not program:
            continue
        for what, name, pattern, addition in [
            ("a comment in algebra", "algebra.strat", "(private )?fn ", " // why"),
            ("a guard on a function in algebra", "algebra.strat", "(private )?fn ", " if true"),
            ("a guard on a function in equations", "equations.strat", "(private )?fn ", " if true"),
            ("a guard on a rule in logic", "logic.strat", "rule ", " if true"),
        ]:
            wait, cost = in_the_library(program, name, pattern, addition)
            print(f"{label}: {what} waits {wait:.1f} ms, and costs {cost:.1f} ms of CPU")
        few, many = among(program, 50), among(program, 500)
        print(f"{label}: a key among 500 files costs {many:.1f} ms, {many / few:.1f} times one among 50")
        print(f"{label}: a key that fails 500 samples gives {failing_samples(program)} messages")
        few, many = misspelt(program, 1000), misspelt(program, 10000)
        print(f"{label}: 10,000 misspelt names are checked in {many:.2f} s, {many / few:.1f} times as long as 1,000")
