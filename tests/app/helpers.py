"""A running app, and the steps that a user takes in it."""

import http.client
import json
import re
import signal
import subprocess
import sys
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

PATIENCE_SECONDS = 120  # no test waits for a fixed time, so this costs nothing unless one fails

BET = """\
format: 1
name: A bet   # this comment must survive

parameters:
  prize: 100      # what a win pays
  p_win: 50%

tree:
  decision: play
  branches:
    bet:
      payoff: -40
      chance: toss
      branches:
        win: {p: p_win, payoff: prize}
        lose: {p: rest}
    stop: {}
"""


@dataclass(frozen=True)
class App:
    url: str
    folder: Path
    process: subprocess.Popen

    @property
    def port(self):
        return urlsplit(self.url).port

    @property
    def key(self):
        return parse_qs(urlsplit(self.url).query)["key"][0]

    def request(self, path, body=None, **headers):
        """The status, headers and text of the reply."""
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)) as link:
            named = {name.replace("_", "-"): text for name, text in headers.items()}
            link.request("GET" if body is None else "POST", path, body, named)
            reply = link.getresponse()
            return reply.status, reply.headers, reply.read().decode()

    def ask(self, path, **fields):
        """The last line of the reply to a question that carries the key."""
        return json.loads(self.request(f"{path}?key={self.key}", json.dumps(fields))[2].splitlines()[-1])


@contextmanager
def running(folder, *arguments):
    command = [sys.executable, "-m", "realoptions", "app", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield App(process.stdout.readline().strip(), folder, process)
        finally:
            process.send_signal(signal.SIGTERM)


def tutorial_files():
    """The text of each file that the tutorial has its reader save."""
    page = (Path(__file__).parents[2] / "docs" / "tutorial.md").read_text(encoding="utf-8")
    site = re.search(r"^```csv my-site.csv\n(.*?)^```", page, re.MULTILINE | re.DOTALL)[1]
    parts = re.findall(r"^```yaml\n(# farm.yaml.*?)^```", page, re.MULTILINE | re.DOTALL)
    return {"my-site.csv": site, "farm.yaml": "".join(parts[:2])}
