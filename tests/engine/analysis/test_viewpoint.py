"""In public, no answer and no call names anybody else's order."""

import re

import pytest

from engine.analysis.explaining import Selection
from engine.analysis.explaining.steps import Steps
from engine.analysis.viewer import TRADER_VIEW, TRAINER_VIEW
from engine.analysis.viewpoint import Viewpoint
from engine.files.loading import ScenarioOptions, load
from engine.model.prices import nearest_tick
from engine.model.times import at
from engine.tasks.debrief import gather
from engine.words import tell

OTHERS = re.compile(r"\b(MM|N|IX|OF|H)\d+-\d+")


def traded(seed, send=True):
    run = load("demo", ScenarioOptions(seed=seed)).start_run()
    run.seek(at("15:52"))
    if send:
        run.send(run.new_order("buy", "market", 900, None, "07"))
        reference = run.view().reference
        run.send(run.new_order("sell", "loc", 9_000, nearest_tick(reference), "07"))
        run.send(run.new_order("buy", "loc", 900, nearest_tick(reference - 500_000), "07"))
    run.seek(at("16:00"))
    return run


def everything_said(viewpoint, exchange):
    call = viewpoint.call
    ids = ["U1", "U2", "U3", *(entry.order.id for entry in call.auction.sells[:12]), *list(exchange.ledger.open)[:3]]
    selections = [Selection("order", id) for id in ids] + [Selection("match", place) for place in range(0, 60, 3)]
    selections += [Selection("trade", trade) for trade in exchange.record.trades if "U1" in (trade.buy, trade.sell)]
    answers = [viewpoint.explain(each, what_if=False) for each in selections]
    steps = Steps(call, viewpoint.viewer)
    lines = [line for each in answers for line in (each.title, *each.lines)]
    return " ".join(map(tell, lines + [line for place in range(steps.last) for line in steps.words(place)]))


@pytest.mark.parametrize("seed", [1, 2])
def test_after_the_call_others_go_by_a_number(seed):
    run = traded(seed)
    trainer, trader = (Viewpoint(run, "MAPL", viewer) for viewer in (TRAINER_VIEW, TRADER_VIEW))
    assert OTHERS.search(everything_said(trainer, run.exchange()))
    said = everything_said(trader, run.exchange())
    assert not OTHERS.search(said) and "#1" in said and "Order U2" in said
    assert not OTHERS.search(repr(trader.call)) and trader.call.fills.get("U2") == trainer.call.fills.get("U2")
    assert [(each.tier, each.qty) for each in trader.call.matches] == [
        (each.tier, each.qty) for each in trainer.call.matches
    ]


def test_a_number_names_the_same_order_in_the_call_and_in_the_answer():
    viewpoint = Viewpoint(traded(1), "MAPL", TRADER_VIEW)
    order = next(entry.order for entry in viewpoint.call.auction.buys if entry.order.id == "#2")
    title = viewpoint.explain(Selection("order", "#2")).title
    assert (title.values["id"], title.values["order"].values["qty"]) == ("#2", order.qty)


@pytest.mark.parametrize("send", [True, False])
def test_a_traders_debrief_names_nobody_either(send):
    facts = gather(traded(1, send), "MAPL", viewer=TRADER_VIEW)
    said = [f"{each.sent.request.id} {' '.join(map(tell, each.lines))}" for each in facts.accounts]
    assert said and not OTHERS.search(" ".join(said))
