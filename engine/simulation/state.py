"""One symbol's simulation at one instant, and how it moves forward.

At one instant the clock's triggers come first, then scripted orders, the simulated traders, and last the participants.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heapify, heappop, heapreplace
from operator import attrgetter

from engine.book.refills import Refills
from engine.exchange.exchange import NEVER, Exchange
from engine.model.commands import CLOSING_TYPES, Cancel, Command, NewOrder
from engine.model.rulebooks import Instrument
from engine.model.times import Time
from engine.simulation.recording import SentAtWake
from engine.simulation.scenario import Scenario, Shock
from engine.simulation.traders import make_traders
from engine.simulation.traders.dealers import Dealers
from engine.simulation.traders.trader import Trader

Action = Command | Shock
BY_TIME = attrgetter("time")


@dataclass(slots=True)
class Inputs:
    """What drives one symbol. It is kept apart from the state, so that checkpoints stay small."""

    script: Sequence[Action]
    commands: Sequence[Action] = ()  # the participants'
    recorded: Sequence[SentAtWake] = ()
    recorded_until: Time = -1  # up to here the recording stands in for the traders
    log: list[SentAtWake] | None = None  # collects what the traders send, when a recording is being made


class State:
    def __init__(self, scenario: Scenario, instrument: Instrument, freeze_at: Time | None, refills: Refills) -> None:
        self.exchange = Exchange(instrument, scenario.rulebook, freeze_at, refills)
        self.time: Time = -1  # everything up to and including this instant has happened
        self.commands_done = 0
        self.differs = False  # today's traders would not have sent what the recording holds
        self._script_done = 0
        self._recorded_done = 0
        self._taken_over = False
        self._dealers: Dealers | None = None
        self._traders: list[Trader] = []
        if market := scenario.markets.get(instrument.symbol):
            self._dealers, self._traders = make_traders(scenario, instrument, market)
        wakes = [(trader.first_wake(), slot) for slot, trader in enumerate(self._traders)]
        self._agenda = [(wake, slot) for wake, slot in wakes if wake is not None]
        heapify(self._agenda)

    def horizon(self, inputs: Inputs, rows: int, span: Time) -> Time:
        """An instant that about `rows` scripted rows, or `span` of the traders' time, will reach."""
        row = self._script_done + rows
        scripted = inputs.script[row].time if row < len(inputs.script) else NEVER
        return min(scripted, self._agenda[0][0] + span if self._agenda else NEVER)

    def advance(self, inputs: Inputs, until: Time, until_filled: str | None = None) -> None:
        """Stops early at the end of the instant at which the participant `until_filled` is next filled."""
        exchange = self.exchange
        script = inputs.script
        commands = inputs.commands
        recorded = inputs.recorded
        stop_at_fill = until_filled is not None
        fills = () if until_filled is None else exchange.record.fills[until_filled]
        known_fills = len(fills)
        agenda = self._agenda
        while True:
            scripted = script[self._script_done].time if self._script_done < len(script) else NEVER
            wake = agenda[0] if agenda else (NEVER, 0)
            sent = recorded[self._recorded_done] if self._recorded_done < len(recorded) else None
            if sent and (sent.time > inputs.recorded_until or sent[:2] >= wake):
                sent = None
            traders = sent.time if sent else wake[0]
            user = commands[self.commands_done].time if self.commands_done < len(commands) else NEVER
            now = min(scripted, traders, user)
            if stop_at_fill and exchange.next_alarm <= min(now, until):
                exchange.advance(exchange.next_alarm)
            elif now > until:
                break
            elif now == scripted:
                self._run_script(script, now if stop_at_fill else min(traders, user, until))
            elif now == traders:
                if sent:
                    self._replay(inputs, sent)
                else:
                    self._wake(inputs, *wake)
                if not recorded:  # nothing else is due before then, which spares asking at each wake
                    quiet_until = min(scripted - 1, user, until, exchange.next_alarm - 1)
                    while agenda and agenda[0][0] <= quiet_until and len(fills) == known_fills:
                        self._wake(inputs, *agenda[0])
            else:
                self._do(commands[self.commands_done])
                self.commands_done += 1
            if stop_at_fill and len(fills) != known_fills:
                until = exchange.now
        exchange.advance(until)
        self.time = until

    def _run_script(self, script: Sequence[Action], until: Time) -> None:
        first = self._script_done
        submit = self.exchange.submit
        self._script_done = bisect_right(script, until, first, key=BY_TIME)
        for action in script[first : self._script_done]:
            if type(action) is Shock:
                self._do(action)
            else:
                submit(action)

    def _do(self, action: Action) -> None:
        if not isinstance(action, Shock):
            self.exchange.submit(action)
            return
        self.exchange.advance(action.time)
        if action.kind == "freeze":
            self.exchange.start_freeze()
        elif self._dealers:
            self._dealers.conditions.take(action)

    def _wake(self, inputs: Inputs, now: Time, slot: int) -> None:
        exchange = self.exchange
        trader = self._traders[slot]
        exchange.advance(now)
        if self._dealers:
            self._dealers.odd_lots_sold = exchange.record.odd_lots_sold
        if now > inputs.recorded_until:
            if self.differs and not self._taken_over:
                self._take_over(inputs, now, slot)
            if commands := trader.wake(exchange.view(trader.name)):
                self._send(inputs, now, slot, commands)
        elif commands := trader.wake(exchange.view(trader.name)):
            # Today's traders rehearse in silence beside a recording, so that they can take over from it at any time.
            done = self._recorded_done
            if done < len(inputs.recorded) and inputs.recorded[done] == (now, slot, commands):
                self._recorded_done += 1
                self._send(inputs, *inputs.recorded[done])
            else:
                self.differs = True
        wake = trader.next_wake(now)
        if wake is None:
            heappop(self._agenda)
        else:
            heapreplace(self._agenda, (wake, slot))

    def _take_over(self, inputs: Inputs, now: Time, slot: int) -> None:
        """Today's traders carry on from the price that a saved run's different ones left, and clear their quotes."""
        self._taken_over = True
        exchange = self.exchange
        if self._dealers:
            self._dealers.forget_orders()
        for trader in reversed(self._traders):  # the market makers last, once the offsetters' orders are known
            trader.take_over(exchange.view(trader.name))
        recorded = {each.id for sent in inputs.recorded for each in sent.commands if isinstance(each, NewOrder)}
        quotes = (order for id, order in exchange.ledger.open.items() if id in recorded)
        stale = [order.request for order in quotes if order.type not in CLOSING_TYPES]
        self._send(inputs, now, slot, [Cancel(now, each.symbol, each.id, each.owner) for each in stale])

    def _replay(self, inputs: Inputs, sent: SentAtWake) -> None:
        """Sends what the recording holds and none of today's traders has matched."""
        self._recorded_done += 1
        self.differs = True
        self._send(inputs, *sent)

    def _send(self, inputs: Inputs, now: Time, slot: int, commands: list[Command]) -> None:
        submit = self.exchange.submit
        for command in commands:
            submit(command)
        if inputs.log is not None and commands:
            inputs.log.append(SentAtWake(now, slot, commands))
