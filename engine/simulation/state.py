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
from engine.simulation.traders.commitments import Commitments
from engine.simulation.traders.dealers import Dealers
from engine.simulation.traders.trader import Trader

Action = Command | Shock
BY_TIME = attrgetter("time")
BEFORE_THE_DAY: Time = -1


@dataclass(slots=True)
class Inputs:
    """What drives one symbol. It is kept apart from the state, so that checkpoints stay small."""

    script: Sequence[Action]
    commands: Sequence[Action] = ()  # what the participants have sent
    recorded: Sequence[SentAtWake] = ()
    recorded_until: Time = BEFORE_THE_DAY  # up to here the recording stands in for the traders
    log: list[SentAtWake] | None = None  # collects what the traders send, when a recording is being made


class State:
    def __init__(
        self,
        scenario: Scenario,
        instrument: Instrument,
        freeze_at: Time | None,
        refills: Refills,
        watched: bool = False,
    ) -> None:
        self.exchange = Exchange(instrument, scenario.rulebook, freeze_at, refills)
        if watched:
            self.exchange.keep_readings()
        self.time: Time = BEFORE_THE_DAY  # everything up to and including this instant has happened
        self.commands_done = 0
        self.differs = False  # True once the live traders have departed from the recording
        self._script_done = 0
        self._recorded_done = 0
        self._taken_over = False
        self._dealers: Dealers | None = None
        self._traders: list[Trader] = []
        if market := scenario.markets.get(instrument.symbol):
            self._dealers, self._traders = make_traders(scenario, instrument, market)
        # A heap of each trader's next wake, with its slot in `_traders`.
        wakes = [(trader.first_wake(), slot) for slot, trader in enumerate(self._traders)]
        self._agenda = [(wake, slot) for wake, slot in wakes if wake is not None]
        heapify(self._agenda)

    def horizon(self, inputs: Inputs, rows: int, span: Time) -> Time:
        """Returns the time after about `rows` more scripted rows, or `span` more of trading, whichever is sooner."""
        row = self._script_done + rows
        by_script = inputs.script[row].time if row < len(inputs.script) else NEVER
        by_traders = self._agenda[0][0] + span if self._agenda else NEVER
        return min(by_script, by_traders)

    def advance(self, inputs: Inputs, until: Time, until_filled: str | None = None) -> None:
        """Plays up to `until`. If `until_filled` names a participant, it stops after that participant's next fill.

        The loop runs once for every command and nearly every wake, so it works out what is due without a call.
        """
        exchange = self.exchange
        agenda = self._agenda
        script = inputs.script
        commands = inputs.commands
        recorded = inputs.recorded
        stop_at_fill = until_filled is not None
        fills = () if until_filled is None else exchange.record.fills[until_filled]
        known_fills = len(fills)
        while True:
            script_due = script[self._script_done].time if self._script_done < len(script) else NEVER
            command_due = commands[self.commands_done].time if self.commands_done < len(commands) else NEVER
            traders_due, slot = agenda[0] if agenda else (NEVER, 0)
            unmatched = None  # a recorded wake that is due before any live one, and so has no live twin
            if self._recorded_done < len(recorded):
                sent = recorded[self._recorded_done]
                if sent.time <= inputs.recorded_until and (sent.time, sent.slot) < (traders_due, slot):
                    unmatched = sent
                    traders_due = sent.time
            now = min(script_due, traders_due, command_due)

            if stop_at_fill and exchange.next_alarm <= min(now, until):
                # The alarm is a step of its own, since the call may fill the order.
                exchange.advance(exchange.next_alarm)
            elif now > until:
                break
            elif now == script_due:
                self._run_script(script, now if stop_at_fill else min(traders_due, command_due, until))
            elif unmatched and now == traders_due:
                self._replay(inputs, unmatched)
            elif now == traders_due:
                self._wake(inputs, now, slot)
                if not recorded:
                    # For speed, wake the traders one after another until something else is due.
                    quiet_until = min(script_due - 1, command_due, until, exchange.next_alarm - 1)
                    while agenda and agenda[0][0] <= quiet_until and len(fills) == known_fills:
                        now, slot = agenda[0]
                        self._wake(inputs, now, slot)
            else:
                self._carry_out(commands[self.commands_done])
                self.commands_done += 1

            if stop_at_fill and len(fills) != known_fills:
                until = exchange.now
        exchange.advance(until)
        self.time = until

    def _run_script(self, script: Sequence[Action], until: Time) -> None:
        first = self._script_done
        submit = self.exchange.submit
        self._script_done = bisect_right(script, until, first, key=BY_TIME)
        for row in range(first, self._script_done):  # a slice would go through a long script twice more
            action = script[row]
            if type(action) is Shock:
                self._carry_out(action)
            else:
                submit(action)

    def _carry_out(self, action: Action) -> None:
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
            self._dealers.sales.in_odd_lots = exchange.record.odd_lots_sold
        is_live = now > inputs.recorded_until
        if is_live and self.differs and not self._taken_over:
            self._take_over(inputs, now, slot)
        commands = trader.wake(exchange.view(trader.name))
        if commands and is_live:
            self._send(inputs, now, slot, commands)
        elif commands:
            # The live traders also wake beside a recording, so that they can take over from it at any time.
            # What they would send is only compared with it.
            done = self._recorded_done
            if done < len(inputs.recorded) and inputs.recorded[done] == (now, slot, commands):
                self._recorded_done += 1
                self._send(inputs, now, slot, inputs.recorded[done].commands)
            else:
                self.differs = True
        next_wake = trader.next_wake(now)
        if next_wake is None:
            heappop(self._agenda)
        else:
            heapreplace(self._agenda, (next_wake, slot))

    def _take_over(self, inputs: Inputs, now: Time, slot: int) -> None:
        """Hands over from recorded traders that differed.

        The live traders start from the current price, and the recorded quotes are cancelled.
        """
        self._taken_over = True
        exchange = self.exchange
        if self._dealers:
            self._dealers.commitments = Commitments()  # they note the recorded orders in place of their own
        for trader in reversed(self._traders):  # the market makers last, once the offsetters' orders are known
            trader.take_over(exchange.view(trader.name))
        recorded_ids: set[str] = set()
        for sent in inputs.recorded:
            recorded_ids.update(command.id for command in sent.commands if isinstance(command, NewOrder))
        cancels: list[Command] = []
        for id, order in exchange.ledger.open.items():
            if id in recorded_ids and order.type not in CLOSING_TYPES:
                request = order.request
                cancels.append(Cancel(now, request.symbol, request.id, request.owner))
        self._send(inputs, now, slot, cancels)

    def _replay(self, inputs: Inputs, sent: SentAtWake) -> None:
        """Sends a recorded wake that no live trader has matched."""
        self._recorded_done += 1
        self.differs = True
        self._send(inputs, sent.time, sent.slot, sent.commands)

    def _send(self, inputs: Inputs, now: Time, slot: int, commands: list[Command]) -> None:
        submit = self.exchange.submit
        for command in commands:
            submit(command)
        if inputs.log is not None and commands:
            inputs.log.append(SentAtWake(now, slot, commands))
