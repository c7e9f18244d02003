"""A full room on loopback: the host in one process, and every seat in this one.

Orders leave on a fixed schedule, whatever the answers do, and are timed from when they were due. An order has reached a
screen once that stream has a frame from a later instant, since a frame is one state of the market.
"""

import asyncio
import os
import re
from bisect import bisect_right
from contextlib import AsyncExitStack
from random import Random
from time import perf_counter

import aiohttp

from engine.model.times import at
from tests.benchmarks.measuring import Line, percentile
from tests.classroom.processes import HOST, host_process

SEATS = 200
ORDERS_A_SECOND = 100
WINDOW = ("-m", "tests.benchmarks.class_window")
_SPEED = 10
_SECONDS = 88  # from the start of `demo` to just before its call
_ROUNDS, _ORDERS_A_ROUND = 10, 2_000
_CLOCK = '{"time":"'
_BID = re.compile(r'"bid":"([\d.]+)"')


class Seat:
    def __init__(self, http, token):
        self.http, self.headers = http, {"Authorization": f"Bearer {token}"}
        self.token, self.resting, self.sent, self.bid = token, [], 0, 42.0
        self.instants, self.arrivals, self.scored = [], [], asyncio.Event()

    async def watch(self, stream, language):
        await stream.send_json({"token": self.token, "lang": language})
        async for message in stream:
            self.read(message.data)

    def read(self, frame):
        """Two hundred seats' JSON would cost this process more than it costs the host."""
        if frame.startswith(_CLOCK):
            self.instants.append(at(frame[len(_CLOCK) : frame.index('"', len(_CLOCK))]))
            self.arrivals.append(perf_counter())
        if bid := _BID.search(frame):
            self.bid = float(bid[1])
        if '"score":{' in frame:
            self.scored.set()

    async def trade(self, random):
        """Resting orders, their cancels, orders that trade, and closing orders. Gives the first event."""
        draw, side = random.random(), random.choice(("buy", "sell"))
        if draw < 0.25 and self.resting:
            method, path, body = "DELETE", f"/api/orders/{self.resting.pop()}", None
        else:
            self.sent += 1
            away = random.randint(1, 8) / 100 * (1 if side == "sell" else -1)
            type = "limit" if draw < 0.65 else "market" if draw < 0.8 else "loc"
            price = None if type == "market" else f"{self.bid + away:.2f}"
            body = {"id": f"b{self.sent}", "side": side, "type": type, "qty": 100, "price": price}
            method, path = "POST", "/api/orders"
            self.resting += [body["id"]] * (type == "limit")
        async with self.http.request(method, path, json=body, headers=self.headers) as response:
            answer = await response.json()
        return answer["events"][0] if response.status == 200 else {"event": "rejected"}


async def fill_room(host, stack, count=SEATS):
    seats = []
    for number in range(count):
        http = await stack.enter_async_context(aiohttp.ClientSession(host.url))
        async with http.post("/api/seats", json={"code": host.code, "name": f"Desk {number + 1}"}) as response:
            seats.append(Seat(http, (await response.json())["token"]))
        stream = await stack.enter_async_context(http.ws_connect("/api/stream"))
        stack.callback(asyncio.create_task(seats[-1].watch(stream, "fr" if number % 4 == 3 else "en")).cancel)
    return seats


async def _trainer(host, path, body=None):
    return await asyncio.to_thread(host.trainer, "POST", path, body)


async def _play(host, seconds):
    """Milliseconds to each acknowledgement and to everybody's screen, the share rejected, and seconds to the scores."""
    random, done = Random(1), []

    async def order(seat, due):
        event = await seat.trade(random)
        done.append((due, perf_counter(), event))

    async with AsyncExitStack() as stack:
        seats = await fill_room(host, stack)
        await _trainer(host, "api/clock", {"playing": True, "speed": _SPEED})
        began, orders = perf_counter(), []
        for number in range(seconds * ORDERS_A_SECOND):
            await asyncio.sleep((due := began + number / ORDERS_A_SECOND) - perf_counter())
            orders.append(asyncio.create_task(order(random.choice(seats), due)))
        await asyncio.gather(*orders)
        await asyncio.sleep(1)
        closing = perf_counter()
        await _trainer(host, "api/clock", {"to": "16:10"})
        await asyncio.wait_for(asyncio.gather(*(seat.scored.wait() for seat in seats)), 60)
        closing = perf_counter() - closing
    screens = [
        max(seat.arrivals[bisect_right(seat.instants, at(event["time"]))] for seat in seats) - due
        for due, _, event in done
        if "time" in event
    ]
    rejected = sum(event["event"] == "rejected" for *_, event in done) / len(done)
    return [1_000 * (acked - due) for due, acked, _ in done], [1_000 * each for each in screens], rejected, closing


def _load():
    return f"; load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""


def _room(folder, command, where, seconds=_SECONDS):
    with host_process("demo", "--port", 0, home=folder, command=command) as host:
        acks, screens, rejected, closing = asyncio.run(_play(host, seconds))
    work = f"{SEATS} seats and {ORDERS_A_SECOND} orders a second through `demo`, {where}"
    for name, times, target in (("to the acknowledgement", acks, 100), ("to everybody's screen", screens, 500)):
        slow = percentile(times, 0.99)
        measured = f"median {percentile(times, 0.5):.0f} ms, 99th percentile {slow:.0f} ms{_load()}"
        yield Line(f"{work}: {name}", measured, f"{target} ms", slow < target, slow / 1000)
    measured = f"{closing:.1f} s, after {len(acks):,} commands, {rejected:.0%} of them rejected"
    yield Line(f"{work}: from the call to everybody's score", measured, "3 s", closing < 3, closing)


def classroom(folder, _):
    yield from _room(folder, HOST, "with no window")


def classroom_window(folder, _):
    yield from _room(folder, WINDOW, "with the window playing")


async def _rounds(host):
    random, megabytes = Random(2), []
    async with AsyncExitStack() as stack:
        seats = await fill_room(host, stack)
        for _ in range(_ROUNDS):
            for minute in range(46, 56):
                await asyncio.gather(*(seat.trade(random) for seat in seats * (_ORDERS_A_ROUND // SEATS // 10)))
                await _trainer(host, "api/clock", {"to": f"15:{minute}"})
            await _trainer(host, "api/clock", {"to": "16:10"})
            await asyncio.wait_for(asyncio.gather(*(seat.scored.wait() for seat in seats)), 60)
            await asyncio.sleep(3)  # for the bundled strategies' replays
            megabytes.append(host.megabytes())
            await _trainer(host, "api/rounds")
            await asyncio.sleep(1)
            for seat in seats:
                seat.resting.clear()
                seat.scored.clear()
    return megabytes


def classroom_memory(folder, _):
    with host_process("demo", "--port", 0, home=folder) as host:
        megabytes = asyncio.run(_rounds(host))
    measured = ", ".join(f"{each:.0f}" for each in megabytes) + " MB"
    work = f"The host's memory after each of {_ROUNDS} rounds of {SEATS} seats and {_ORDERS_A_ROUND:,} commands"
    yield Line(work, measured, "flat: within 10% from the third", max(megabytes[2:]) < 1.1 * megabytes[2])
