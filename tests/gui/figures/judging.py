"""What is wrong with the figures of a frame: among themselves, and against the engine."""

from collections import defaultdict

from engine.model.times import at
from engine.tasks.position import position
from engine.words import formats
from tests.gui.figures.reading import TRIAL, UNNAMED, readings_of
from tests.gui.figures.screen import Camera, texts_on

_HIDDEN = (TRIAL, "near now", "far now", "paired now", "imbalance now", "MOC to buy now", "MOC to sell now")
_LIT = ("header", "theatre")  # while the call is staged; the others keep the last instant before it


class Judge:
    """Reads each frame that the window paints, and keeps the first example of each kind of fault."""

    def __init__(self, window):
        self.faults = {}
        self.values = defaultdict(set)  # all that each name has had
        self.compared = set()  # each name that one frame has shown in two places
        self._window = window
        self._showed_close = False  # before the staging, which is then a replay
        Camera(window, self._look)

    def _look(self):
        controller = self._window.controller
        readings = readings_of(texts_on(self._window))
        self._note(readings)
        view = controller.shown.view
        is_staged = controller.staged.staging is not None
        faults = [
            *_unnamed(readings),
            *_two_values(readings),
            *_against_messages(readings, view, is_staged),
            *_against_the_day([each for each in readings if each.place in _LIT or not is_staged], view),
        ]
        if is_staged:
            faults += _given_away(readings, self._showed_close)
        else:
            self._showed_close = any(reading.name == "close" for reading in readings)
        if not controller.shown.trainer:
            faults += _hidden(readings)
        for kind, example in faults:
            self.faults.setdefault(kind, f"{kind}, at {formats.clock(view.time)}: {example}")

    def _note(self, readings):
        places = defaultdict(set)
        for reading in readings:
            self.values[reading.name].add(reading.value)
            places[reading.name].add(reading.place)
        self.compared |= {name for name in places if len(places[name]) > 1}


def _quoted(reading):
    return f"“{reading.words}”"


def _unnamed(readings):
    for reading in readings:
        if reading.name == UNNAMED:
            shape = "".join(letter for letter in reading.words if not letter.isdigit())
            yield (
                f"{reading.place} has a figure with no name in phrases.py: {shape}",
                f"{reading.value} in {_quoted(reading)}",
            )


def _two_values(readings):
    firsts = {}
    for reading in readings:
        if reading.name != UNNAMED:
            first = firsts.setdefault((reading.name, reading.at), reading)
            if first.value != reading.value:
                kind = f"{reading.name} differs between {first.place} and {reading.place}"
                yield kind, f"{first.value} in {_quoted(first)}, {reading.value} in {_quoted(reading)}"


def _figures_of(message):
    return {
        "message reference": formats.price(message.reference),
        "message near": formats.price(message.near),
        "message far": formats.price(message.far),
        "message imbalance": formats.qty(message.qty),
        "message paired": formats.qty(message.paired),
        "message MOC only": formats.qty(message.market_qty),
    }


def _against_messages(readings, view, is_staged):
    """A figure with no time of its own is of the message in the heading, which is the latest."""
    by_time = {message.time: message for message in view.messages}
    heading = next((reading.value for reading in readings if reading.name == "message shown"), None)
    if heading and not is_staged and by_time.get(at(heading)) is not view.message:
        yield "the message shown is not the latest", heading
    for reading in readings:
        if not reading.name.startswith("message ") or reading.name == "message shown":
            continue
        time = reading.at or heading
        if is_staged and time is None:
            continue
        message = by_time.get(at(time)) if time else view.message
        if message is None:
            yield f"{reading.place} quotes a message that has not gone out", _quoted(reading)
        elif reading.value != (true := _figures_of(message)[reading.name]):
            yield f"{reading.name} in {reading.place} is not the engine's", f"{_quoted(reading)}, against {true}"


def _against_the_day(readings, view):
    close = view.close
    true = {
        "reference now": formats.price(view.reference),
        "last sale": formats.price(view.last_sale),
        "found": formats.price(view.delayed.price if view.delayed else None),
        "close": formats.price(close.price if close else None),
        "close: shares": formats.qty(close.qty if close else None),
        "position": formats.qty(abs(position(view.fills).shares)),
        "my open shares": formats.qty(sum(order.open for order in view.orders.values())),
    }
    for reading in readings:
        if reading.value != true.get(reading.name, reading.value):
            kind = f"{reading.name} in {reading.place} is not the engine's"
            yield kind, f"{_quoted(reading)}, against {true[reading.name]}"
        if close and reading.name.startswith(TRIAL):
            yield f"{reading.place} says what would happen, after the close", _quoted(reading)


def _given_away(readings, is_replay):
    for reading in readings:
        is_dimmed = reading.place not in (*_LIT, "tiers")
        if is_dimmed and reading.name == "close" and not is_replay:
            yield f"{reading.place} gives the staged call's result away", _quoted(reading)


def _hidden(readings):
    for reading in readings:
        if reading.name.startswith(_HIDDEN):
            yield f"{reading.place} shows the Trader view {reading.name}", _quoted(reading)
