"""Plays a class through its route handlers with no thread, socket, lock or file to write, as a browser would.

Run it in a process of its own. It prints what it saw, as JSON.
"""

import _thread
import json
import os
import sys
from importlib.machinery import EXTENSION_SUFFIXES

ABSENT = ("socket", "_socket", "ssl", "asyncio", "multiprocessing", "filelock", "aiohttp", "numpy", "tomli", "PySide6")
CHANGES = ("os.mkdir", "os.rename", "os.remove", "subprocess.Popen")


def refuse(*what):
    raise RuntimeError(f"unavailable: {what}")


def refuse_writing(event, values):
    if event in CHANGES or (event == "open" and values[2] & (os.O_WRONLY | os.O_RDWR)):
        refuse(event, values)


def take_away_the_machine():
    sys.dont_write_bytecode = True
    sys.modules.update(dict.fromkeys(ABSENT))
    _thread.start_new_thread = refuse
    if threading := sys.modules.get("threading"):
        threading.Thread.start = refuse
    sys.addaudithook(refuse_writing)


def compiled_packages():
    files = {name: getattr(module, "__file__", None) or "" for name, module in sys.modules.items()}
    compiled = [name for name, file in files.items() if file.endswith(tuple(EXTENSION_SUFFIXES))]
    return [name for name in compiled if name not in sys.stdlib_module_names]


def play():
    from engine.classroom.classroom import Classroom
    from engine.classroom.clock import PlainClock
    from engine.classroom.keys import Keys
    from engine.classroom.store import MemoryStore, WorkAtOnce
    from engine.classroom.web.access import admit
    from engine.classroom.web.bodies import Body
    from engine.classroom.web.routes import ROUTES, ApiRequest, Content, Routes
    from engine.classroom.web.screens import Screens
    from engine.files.loading import load
    from engine.simulation.run import Run
    from engine.tasks.session import Session

    def call(method, path, token=None, body=None, **in_path):
        route = next(route for route in ROUTES if route.method == method and route.path.startswith(path))
        seat = admit(keys, classroom.room, token, route.who).seat if token else ""
        routes = Routes(classroom, Screens(classroom))
        result = routes.handle(route, ApiRequest(seat, Body(body or {}), Body({}), in_path))
        if callable(result):
            result = result()
        return result.data if isinstance(result, Content) else result

    loaded = load("class")
    keys = Keys.draw()
    store = MemoryStore()
    session = Session(Run(loaded.scenario))
    classroom = Classroom.start(session, PlainClock(session), keys, store, WorkAtOnce(), loaded)
    trainer = keys.trainer_token
    token = call("POST", "/api/seats", body={"name": "Desk 1"})["token"]
    order = call("POST", "/api/orders", token, {"id": "a", "side": "buy", "type": "moc", "qty": 1_000})
    poll = call("POST", "/api/poll", trainer, {"question": "Which?", "choices": ["A", "B"]})["poll"]
    call("POST", "/api/answers", token, {"poll": poll, "choice": 1})
    call("POST", "/api/clock", trainer, {"to": "16:10"})
    market = call("GET", "/api/market", token)
    seen = {
        "order": order["events"][0]["event"],
        "position": json.loads(market)["position"],
        "why": call("GET", "/api/orders/", token, id="a")["title"],
        "par": call("GET", "/api/ranking", trainer)["seats"][0]["par"]["strategy"],
        "workbook": call("GET", "/api/scores.xlsx", trainer)[:2].decode(),
        "recorded": list(store.recordings),
    }
    classroom.end()
    classroom = Classroom.resume(session, PlainClock(session), keys, store, WorkAtOnce())
    return seen | {"same_after_resuming": call("GET", "/api/market", token) == market, "compiled": compiled_packages()}


if __name__ == "__main__":
    take_away_the_machine()
    print(json.dumps(play()))
