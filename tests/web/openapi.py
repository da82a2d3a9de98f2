"""Holds `strat serve` against its own OpenAPI document, on a port of this machine."""

import json
import os
import subprocess
import sys
import tempfile
import urllib.parse
import urllib.request

import jsonschema_rs


def fetch(url, body=None):
    with urllib.request.urlopen(url, body and json.dumps(body).encode()) as response:
        return json.load(response)


def check_real_replies(address):
    """Random requests hardly ever hold a term, so the successful replies are checked here."""
    document = fetch(f"{address}v1/openapi.json")
    request = {"exercise": "linear", "term": "2(x + 1) = 8", "submitted": "2x + 1 = 8", "rule": "Distribute",
               "location": [0], "latex": True, "mathml": True, "minor": True}
    for path, item in document["paths"].items():
        ((method, operation),) = item.items()
        schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
        reply = fetch(address + path[1:], request if method == "post" else None)
        jsonschema_rs.validate({**schema, "components": document["components"]}, reply)
        assert "properties" in schema and reply.keys() <= schema["properties"].keys(), (path, reply)


def check_examples(address):
    """Sends each example as a client would that knows only the document."""
    own = f"{address}v1/openapi.json"
    document = fetch(own)
    server = urllib.parse.urljoin(own, document["servers"][0]["url"])
    for path, item in document["paths"].items():
        if "post" in item:
            content = item["post"]["requestBody"]["content"]["application/json"]
            jsonschema_rs.validate({**content["schema"], "components": document["components"]}, content["example"])
            assert "error" not in fetch(server + path, content["example"]), path


def main(strat):
    with subprocess.Popen([strat, "serve", "std", "--port", "0"], stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().split()[-1]
            check_real_replies(address)
            check_examples(address)
            # A string that fits the schema need not be a term, so refusing one is no fault.
            options = "--exclude-checks positive_data_acceptance --max-examples 40 --seed 1 --workers 1"
            with tempfile.TemporaryDirectory() as scratch:
                command = [sys.executable, "-m", "schemathesis.cli", "run", f"{address}v1/openapi.json", *options.split()]
                return subprocess.run(command, cwd=scratch, check=False).returncode
        finally:
            server.terminate()


if __name__ == "__main__":
    sys.exit(main(os.environ["STRAT"]))
