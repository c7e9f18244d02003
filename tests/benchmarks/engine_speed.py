"""The engine and the command line."""

import re
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path
from statistics import fmean, median

from engine.analysis import explaining
from engine.files.loading import ScenarioOptions, load
from engine.model.prices import dollars
from engine.model.times import at
from engine.simulation.run import Run
from engine.strategies.batch import run_batch
from engine.strategies.strategy import read_strategy
from engine.strategies.trials import Plan
from tests.benchmarks import inputs
from tests.benchmarks.measuring import Line, process, timed

HERE = Path(__file__).parent
OPTIONS = ScenarioOptions(prev_close=dollars("50"))
REHEARSED = 400  # closes
RUN = ("-m", "closecall", "run")


def install_peer(folder, python, requirement):
    """In a throwaway environment. Only the peer's matching modules are used, so none of its dependencies is needed."""
    home = folder / re.sub(r"\W", "", requirement)
    subprocess.run([python, "-m", "venv", home], check=True)
    peer = home / ("Scripts" if sys.platform == "win32" else "bin") / "python"
    subprocess.run([peer, "-m", "pip", "install", "-q", "--no-deps", requirement], check=True, capture_output=True)
    return peer


def book(folder, _):
    path = folder / "flow.csv"
    resting = inputs.write_flow(path, 200_000)
    peer = process(
        HERE / "peer_book.py",
        path,
        python=install_peer(folder, sys.executable, "lightmatchingengine==2019.1.4"),
        repeats=3,
    )
    ours = process(*RUN, path, "--prev-close", "50", repeats=3)
    volume = int(re.search(r"trades, ([\d,]+) shares", ours.output)[1].replace(",", ""))
    assert volume == int(peer.output), (volume, peer.output)
    ratio = peer.seconds / ours.seconds
    measured = f"{ours.seconds:.2f} s against {peer.seconds:.2f} s: {ratio:.2f}×"
    yield Line(
        f"`closecall run`, 200,000 messages, {resting:,} left resting",
        measured,
        "2× lightmatchingengine",
        ratio >= 2,
    )


def _calling(path):
    """The work, and what prepares for it."""
    scenario = load(path, OPTIONS).scenario

    def before_the_call():
        run = Run(scenario, rewindable=False)
        run.seek(at("15:59:59"))
        return run.exchange()

    return lambda exchange: exchange.advance(at("16:00")), before_the_call


def call(folder, args):
    path, work = folder / "call.csv", "A call of 100,000 orders, with its six tiers and trades"
    inputs.write_call(path, 100_000)
    seconds, volume = timed(*_calling(path)), _play(load(path, OPTIONS).scenario).day.close.qty
    if not args.python313:
        yield Line(work, f"{seconds:.2f} s; give --python313 for the peer", "faster than edumatcher", None)
        return
    peer = process(HERE / "peer_call.py", path, python=install_peer(folder, args.python313, "edumatcher==0.53.0"))
    peer_seconds, peer_volume = peer.output.split()
    assert int(peer_volume) == volume, (peer_volume, volume)
    yield Line(
        work,
        f"{seconds:.2f} s against {float(peer_seconds):.2f} s",
        "faster than edumatcher",
        seconds < float(peer_seconds),
    )


def _peak(work, prepared=None):
    tracemalloc.start()
    work(prepared)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _play(scenario):
    run = Run(scenario, rewindable=False)
    run.finish()
    return run.exchange()


def _growth(small, large):
    """Each large run stands between small ones that last about as long, so that both meet the machine's moods."""
    ratios = []
    for _ in range(5):
        before = [timed(*small, repeats=1) for _ in range(4)]
        seconds = timed(*large, repeats=1)
        ratios.append(seconds / fmean([*before, *(timed(*small, repeats=1) for _ in range(4))]))
    return median(ratios)


def scaling(folder, _):
    def day(path):
        scenario = load(path, OPTIONS).scenario
        return lambda _: _play(scenario), lambda: None

    def reading(path):
        return lambda _: load(path, OPTIONS), lambda: None

    for work, write, size, measure in (
        ("the book", inputs.write_flow, 20_000, day),
        ("the call", inputs.write_call, 10_000, _calling),
        ("the reader", inputs.write_flow, 20_000, reading),
        ("one deep level, 500 brokers", inputs.write_deep_level, 5_000, day),
        ("pegs and quote changes", inputs.write_pegs, 1_000, day),
        ("failing FOK orders on a deep level", inputs.write_failing_foks, 2_000, day),
        ("quote changes among dark orders held apart", inputs.write_held_apart, 1_000, day),
    ):
        for count in (size, 10 * size):
            write(folder / f"{count}.csv", count)
        small, large = (measure(folder / f"{count}.csv") for count in (size, 10 * size))
        slower, larger = _growth(small, large), _peak(large[0], large[1]()) / _peak(small[0], small[1]())
        measured = f"{slower:.1f}× the time, {larger:.1f}× the memory"
        yield Line(f"Ten times {size:,} orders: {work}", measured, "at most 12×", max(slower, larger) <= 12)


def million(folder, _):
    inputs.write_flow(folder / "million.csv", 1_000_000)
    ran = process(*RUN, folder / "million.csv", "--prev-close", "50")
    yield Line(
        "A million messages", f"{ran.megabytes:.0f} MB, {ran.seconds:.1f} s", "under 1 GB", ran.megabytes < 1_000
    )


def demo(_, __):
    scenario = load("demo").scenario
    seconds = timed(lambda _: _play(scenario), repeats=9)
    yield Line("A whole `demo` close, no window", f"{seconds:.3f} s", "0.2 s", seconds <= 0.2, seconds)
    runs, started = REHEARSED, time.perf_counter()
    run_batch(Plan(scenario, (read_strategy("moc"),), runs), jobs=2)
    rate = runs / (time.perf_counter() - started) * 60
    work = f"Rehearsing `demo` on two cores, {runs} closes, start-up included"
    yield Line(work, f"{rate:.0f} a minute", "600", rate >= 600, 60 / rate)

    exchange = _play(scenario)
    missed = [order.id for order in exchange.record.finished.values() if order.status == "expired"][::12]
    slowest = max(timed(lambda _, id=id: explaining.explain_order(exchange, id), repeats=2) for id in missed)
    work = f"The slowest explanation of {len(missed)} missed orders"
    yield Line(work, f"{slowest * 1000:.0f} ms", "100 ms", slowest <= 0.1, slowest)


def rehearsal(_, args):
    """The two checkouts take turns, so that both meet the machine's moods."""
    work = f"`closecall rehearse demo --strategy moc --runs {REHEARSED} --jobs 2`"
    target = "1.25× as fast as commit 6c1e690"
    if not args.beside:
        yield Line(work, "give --beside a checkout of that commit", target, None)
        return
    words = "-m", "closecall", "rehearse", "demo", "--strategy", "moc", "--runs", REHEARSED, "--jobs", 2
    ours, theirs = [], []
    for _ in range(5):
        theirs.append(process(*words, checkout=args.beside).seconds)
        ours.append(process(*words).seconds)
    ratio = min(theirs) / min(ours)
    measured = f"{min(ours):.1f} s against {min(theirs):.1f} s in {args.beside.name}: {ratio:.2f}×"
    yield Line(work, measured, target, ratio >= 1.25)


def imbalance_list(_, args):
    work, target = "`closecall run --until 15:40:01` on an imbalance list", "20 s"
    if not args.imbalances:
        yield Line(work, "give --imbalances", target, None)
        return
    ran = process(*RUN, args.imbalances.resolve(), "--until", "15:40:01")
    yield Line(work, f"{ran.seconds:.1f} s, {ran.megabytes:.0f} MB", target, ran.seconds < 20, ran.seconds)
