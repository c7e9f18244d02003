"""The order in which a file's rows run."""

from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter, eq, ge, le

from engine.model.commands import Amend, Cancel, Command, NewOrder
from engine.model.times import Time

_TIME = attrgetter("time")


def never_falls(times: Sequence[Time]) -> bool:
    return all(map(le, times, times[1:]))


def turn_if_newest_first(commands: list[Command]) -> bool:
    """Reverses the commands if their times fall and never rise.

    Returns True if that also reversed rows with equal times, which the user should be warned of.
    """
    if commands[0].time < commands[-1].time:
        return False
    times = list(map(_TIME, commands))
    next_times = times[1:]
    never_rises = all(map(ge, times, next_times))
    if not never_rises:
        return False
    if times[0] == times[-1] and not _all_changes_come_first(commands):
        return False
    commands.reverse()
    return any(map(eq, times, next_times))


def _all_changes_come_first(commands: list[Command]) -> bool:
    """Whether every cancel and amend stands above its order.

    When all the rows have one time, this is the only sign that the newest come first.
    """
    order_places: dict[tuple[str, str], int] = {}  # by symbol and id
    for place, command in enumerate(commands):
        if type(command) is NewOrder:
            if (command.symbol, command.id) in order_places:
                return False  # with an id that is used twice, a change may be either order's
            order_places[command.symbol, command.id] = place
    comes_first = []
    for place, command in enumerate(commands):
        if isinstance(command, Cancel | Amend) and (command.symbol, command.id) in order_places:
            comes_first.append(place < order_places[command.symbol, command.id])
    return bool(comes_first) and all(comes_first)


def sort_by_time(commands: list[Command]) -> None:
    """Sorts the commands by time.

    Rows with equal times keep their order, except that a new order is moved ahead of its own cancels and amends if the
    file lists them backwards.
    """
    if never_falls(list(map(_TIME, commands))):
        return
    commands.sort(key=_TIME)
    for places in _places_of_changed_orders(commands):
        if type(commands[places[0]]) is not NewOrder:
            _turn_if_backwards(commands, places)


def _places_of_changed_orders(commands: list[Command]) -> list[list[int]]:
    """Returns the places of all the rows of each order that is cancelled or amended."""
    changed_ids = {command.id for command in commands if type(command) is Cancel or type(command) is Amend}
    places: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
    for place, command in enumerate(commands):
        if command.id in changed_ids and isinstance(command, NewOrder | Cancel | Amend):
            places[command.symbol, command.id].append(place)
    return list(places.values())


def _turn_if_backwards(commands: list[Command], places: list[int]) -> None:
    """Reverses the rows that share an order's earliest time, if the new order is the last of them."""
    first_time = commands[places[0]].time
    earliest_places = [place for place in places if commands[place].time == first_time]
    earliest = [commands[place] for place in earliest_places]
    if type(earliest[-1]) is NewOrder:
        for place, command in zip(earliest_places, reversed(earliest), strict=True):
            commands[place] = command
