"""The language server: opening, keystrokes and memory."""

import json
import statistics
import subprocess
import time

from support import STRAT, Json, megabytes, peak_memory

BLOCK = """\
rule Sum#: a^x * a^y => a^{x + y}
rule Times#: (a^x)^y => a^{x * y} if y < #
rule Drop#: a^1 => a
strategy step# =
  Sum# <*> try(Drop#) <|> Times#
strategy whole# = label main# (repeat(bottomUp(step#)))
  <*> label tidy# (many(somewhere(Drop#)))
exercise task#
  strategy: whole#

"""
SLOW_SAMPLE = "fn slow(a, b) = slow(a, {b + 1}) if b < 1000\nfn slow(a, _) = a\nrule Next: a => slow({a + 1}, 0)\nstrategy s = repeat(Next)\nsample s: 0\n"


def blocks(lines: int, first: int = 0) -> str:
    return "".join(BLOCK.replace("#", str(number)) for number in range(first, first + lines // 10))


class Editor:
    """A language server with a file of blocks of ten lines, of which the middle one is edited."""

    URI = "untitled:large"

    def __init__(self, lines: int) -> None:
        self.process = subprocess.Popen([STRAT, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.version, self.middle = 1, lines // 20
        self.others: list[Json] = []
        self.ask("initialize", {"capabilities": {}, "initializationOptions": {"views": True}})
        text, start = blocks(lines), time.perf_counter()
        self.open(self.URI, text)
        assert self.receive()["params"]["diagnostics"] == []
        self.opening = time.perf_counter() - start

    def open(self, uri: str, text: str) -> None:
        self.send("textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "strat", "version": 1, "text": text}})

    def send(self, method: str, params: Json, **more: int) -> None:
        body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **more}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> Json:
        length = int(self.process.stdout.readline().split()[1])
        return json.loads(self.process.stdout.read(length + 2))

    def ask(self, method: str, params: Json) -> Json:
        self.send(method, params, id=1)
        return self.receive()["result"]

    def keystroke(self) -> float:
        """The seconds to the diagnostics of an edit that makes or mends a left recursion."""
        self.version += 1
        call_itself, breaks = f"step{self.middle} <*> ", self.version % 2 == 0
        ends = [{"line": 10 * self.middle + 4, "character": column} for column in [2, 2 if breaks else 2 + len(call_itself)]]
        change = {"range": {"start": ends[0], "end": ends[1]}, "text": call_itself if breaks else ""}
        start = time.perf_counter()
        self.send("textDocument/didChange", {"textDocument": {"uri": self.URI, "version": self.version}, "contentChanges": [change]})
        while (published := self.receive()["params"])["uri"] != self.URI:
            self.others.append(published)
        assert bool(published["diagnostics"]) == breaks
        return time.perf_counter() - start

    def close(self) -> None:
        self.process.stdin.close()
        self.process.wait()


def editor() -> None:
    for lines in [5000, 50000]:
        server = Editor(lines)
        keystroke = statistics.median(server.keystroke() for _ in range(200))
        print(f"{lines} lines: open {server.opening * 1000:.0f} ms, keystroke {keystroke * 1000:.2f} ms")
        server.close()
    for name, text, publications in [("a sample runs out of its budget", SLOW_SAMPLE, 2), ("a file of 50,000 lines is checked", blocks(50000, first=1000), 1)]:
        server = Editor(5000)
        idle = statistics.median(server.keystroke() for _ in range(200))
        server.open("untitled:slow", text)
        # The first waits until the other file has been read and parsed.
        first, began, times = server.keystroke(), time.perf_counter(), []
        while len(server.others) < publications:
            times.append(server.keystroke())
        print(f"while {name} ({time.perf_counter() - began:.1f} s): first keystroke {first * 1000:.0f} ms, "
              f"median of {len(times)} {statistics.median(times) / idle:.1f} times that of an idle server, worst {max(times) * 1000:.0f} ms")
        server.close()


def memory() -> None:
    server, sizes = Editor(50000), []
    for number in range(10000):
        server.keystroke()
        argument = {"uri": server.URI, "exercise": "task9", "term": f"(a^{number} * a^4)^2"}
        assert server.ask("workspace/executeCommand", {"command": "strat.runDerivation", "arguments": [argument]})["steps"]
        sizes.append(megabytes(server.process.pid))
    print(f"50,000 lines: {sizes[999]:.1f} MB after 1,000 edits and lens runs, {sizes[-1]:.1f} MB after 10,000, "
          f"peak {megabytes(server.process.pid, 'VmHWM'):.1f} MB")
    server.close()
    request = {"service": "stepsremaining", "exercise": "inOrder"}
    peaks = peak_memory([{**request, "term": f"(v{n}^{n} * v{n}^2)^3"} for n in range(start, start + 400)] for start in range(0, 10**6, 400))
    print(f"strat call: {peaks[24]:.1f} MB after 10,000 different requests, {peaks[-1]:.1f} MB after a million")
