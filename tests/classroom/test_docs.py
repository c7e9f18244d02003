"""docs/classroom.md stays true."""

import json
import os
import re
import subprocess
import sys

from engine.classroom import limits
from engine.classroom.web import excel
from engine.classroom.web.routes import ROUTES
from tests.classroom.hosting import Caller, hosted
from tests.classroom.playing import a_class
from tests.classroom.processes import ROOT

PAGE = (ROOT / "docs" / "classroom.md").read_text("utf-8")


def block(language):
    return re.search(f"```{language}\n(.*?)```", PAGE, re.S)[1]


def section(title):
    return PAGE.partition(f"# {title}\n")[2].partition("\n#")[0]


def as_shown(answer, shown):
    """The answer, cut down to the fields that the page shows."""
    if isinstance(shown, dict):
        return {key: as_shown(answer[key], each) for key, each in shown.items()}
    if isinstance(shown, list):
        return [as_shown(*pair) for pair in zip(answer, shown, strict=True)]
    return shown if shown == "…" and answer else answer


def test_its_session_runs_as_shown():
    with hosted("demo") as host:
        seat = Caller(host.url)
        for example in block("http").split("\n\n"):
            asked = re.fullmatch(r"(\w+) (\S+) ?(\{[^\n]*\})?( ?\(trainer\))?\n(\d+) (.*)", example, re.S)
            method, path, body, trainer, status, shown = asked.groups()
            body = body and json.loads(body.replace("K7M4QX", host.code))
            got, answer = (host.trainer if trainer else seat).ask(method, path, body)
            assert (got, as_shown(answer, json.loads(shown))) == (int(status), json.loads(shown))
            seat.token = answer.get("token", seat.token)


def test_its_client_runs():
    with hosted("demo") as host:
        command = [sys.executable, "-c", block("python"), host.url, host.code]
        assert subprocess.check_output(command, text=True, env=os.environ | {"no_proxy": "*"}) == "accepted\n"


def test_it_names_every_route_key_and_value(host):
    for route in ROUTES:
        path = re.sub(r"\{(\w+).*?\}", lambda found: found[1].upper(), route.path)
        assert (f"`{path}`" if route.who == "read_only_key" else f"`{route.method} {path}`") in PAGE
    keys = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\| (`.*?) \|", section("The state"), re.M)))
    assert sorted(keys) == sorted(host.join("Desk 1").market())
    assert set(re.findall(r"`(\w+)`", section("Excel"))) == {"key", *excel._MARKET, *excel._TABLES}


def test_it_states_every_limit():
    stated = re.findall(r"\d[\d,]*\d|\d", section("Limits"))
    values = {name: value for name, value in vars(limits).items() if name.isupper() and "TRAINER" not in name}
    assert [name for name, value in values.items() if f"{value:,}" not in stated] == []


def test_its_sizes_are_those_that_are_dealt():
    sizes = []
    for people in (5, 60):
        with a_class(people=people) as made:
            sizes.append([made.part(seat).task.qty for seat in made.seats[:3]])
    assert all(f"| {few:,} and {many:,}" in section("Roles and sizes") for few, many in zip(*sizes, strict=True))
