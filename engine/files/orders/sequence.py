"""The order in which a file's rows run."""

from collections import defaultdict
from operator import attrgetter, eq, ge, le

from engine.model.commands import Amend, Cancel, Command, NewOrder

_TIME = attrgetter("time")


def turn_if_newest_first(commands: list[Command]) -> bool:
    """A file whose times fall and never rise is read bottom up. True if that decided between rows of one time."""
    if commands[0].time < commands[-1].time:
        return False
    times = list(map(_TIME, commands))
    if not all(map(ge, times, times[1:])) or (times[0] == times[-1] and not _all_changes_come_first(commands)):
        return False
    commands.reverse()
    return any(map(eq, times, times[1:]))


def _all_changes_come_first(commands: list[Command]) -> bool:
    """With one time for all rows, only cancels and amends above their orders show that the newest come first."""
    orders = {(each.symbol, each.id): place for place, each in enumerate(commands) if type(each) is NewOrder}
    changes = [
        place < orders[each.symbol, each.id]
        for place, each in enumerate(commands)
        if isinstance(each, Cancel | Amend) and (each.symbol, each.id) in orders
    ]
    return bool(changes) and all(changes) and len(orders) == sum(type(each) is NewOrder for each in commands)


def sort_by_time(commands: list[Command]) -> None:
    """Equal times keep their order. But a file that was sorted some other way may list an order's story backwards."""
    times = list(map(_TIME, commands))
    if all(map(le, times, times[1:])):
        return
    commands.sort(key=_TIME)
    changed = {each.id for each in commands if type(each) is Cancel or type(each) is Amend}
    stories = defaultdict[tuple[str, str], list[int]](list)
    for place, each in enumerate(commands):
        if each.id in changed and isinstance(each, NewOrder | Cancel | Amend):
            stories[each.symbol, each.id].append(place)
    for story in stories.values():
        if type(commands[story[0]]) is not NewOrder:
            places = [place for place in story if commands[place].time == commands[story[0]].time]
            if type(commands[places[-1]]) is NewOrder:
                for place, command in zip(places, [commands[place] for place in reversed(places)], strict=True):
                    commands[place] = command
