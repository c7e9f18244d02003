"""Kills a busy host at random moments. For a long go: python -m tests.classroom.kills 100"""

import http.client
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from engine.classroom.replay import replay
from tests.classroom.processes import host_process

_KILLS_A_CLASS = 10
_SEATS = 4


def trade_until_killed(seat, random, acknowledged, killed):
    """Notes each order with its answer. Gives the one that the kill left in doubt, if any."""
    while not killed.is_set():
        type = random.choice(("moc", "limit", "market", "loc"))
        price = None if type in ("moc", "market") else f"{42 + random.randint(-3, 3) / 100:.2f}"
        body = {
            "id": f"k{random.getrandbits(48)}",
            "side": random.choice(("buy", "sell")),
            "type": type,
            "qty": 100,
            "price": price,
        }
        try:
            status, answer = seat.ask("POST", "api/orders", body)
        except (OSError, http.client.HTTPException):
            return body
        if status == 200:
            acknowledged.append((seat, body, answer))
    return None


def one_class(home, kills, random):
    """The orders that were acknowledged, those of them that were lost, and those that were sent twice."""
    acknowledged, in_doubt, lost, seats, port = [], [], 0, [], 0
    for life in range(kills + 1):
        with host_process(*(["--resume"] if life else ["demo", "--port", 0]), home=home) as host:
            assert not life or host.port == port
            port, seats = host.port, seats or [host.join(f"Desk {number}") for number in range(_SEATS)]
            (folder,) = (home / "classes").iterdir()
            kept = {
                (id, own)
                for id, blotter in replay(folder, lambda _: True).round.blotters.items()
                for own in blotter.entries
            }
            lost += sum((seat.id, body["id"]) not in kept for seat, body, _ in acknowledged)
            # A repeat must give the very answer that was given before the kill.
            lost += sum(seat("POST", "api/orders", body) != answer for seat, body, answer in acknowledged[-40:])
            acknowledged += [(seat, body, seat("POST", "api/orders", body)) for seat, body in in_doubt]
            if life == kills:
                break
            host.trainer("POST", "api/clock", {"playing": True, "speed": 60})
            killed = threading.Event()
            with ThreadPoolExecutor(_SEATS) as pool:
                busy = [
                    pool.submit(trade_until_killed, seat, Random(random.random()), acknowledged, killed)
                    for seat in seats
                ]
                time.sleep(0.05 + 0.5 * random.random())
                host.kill()
                killed.set()
            in_doubt = [(seat, body) for seat, each in zip(seats, busy, strict=True) if (body := each.result())]
    ids = [command.id for command in replay(folder, lambda _: True).round.commands]
    return len(acknowledged), lost, len(ids) - len(set(ids))


def trial(kills, seed=0):
    random, totals = Random(seed), []
    for done in range(0, kills, _KILLS_A_CLASS):
        with TemporaryDirectory() as home:
            totals.append(one_class(Path(home), min(_KILLS_A_CLASS, kills - done), random))
    return tuple(map(sum, zip(*totals, strict=True)))


if __name__ == "__main__":
    acknowledged, lost, doubled = trial(int(sys.argv[1]))
    print(f"{sys.argv[1]} kills: {acknowledged:,} orders acknowledged, {lost} lost, {doubled} sent twice")
    sys.exit(bool(lost or doubled))
