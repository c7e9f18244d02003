"""Who gets past the door, and how often. It needs nothing of the run, so a flood never reaches the run's thread."""

import asyncio
from collections import defaultdict
from collections.abc import Iterable
from time import monotonic
from urllib.parse import urlsplit

from engine.classroom import limits
from engine.classroom.keys import Holder, Keys
from engine.classroom.refusals import Refusal
from engine.classroom.room import Room
from engine.classroom.web import access
from engine.classroom.web.addresses import is_loopback, reached_at

_WRONG_CODE_SECONDS = 0.25, 1.0  # the wait grows by the first with each wrong code, up to the second
_FORGIVEN_SECONDS = 60


def host_name(netloc: str) -> str:
    """Without its port. Blank for what is no plain name or address."""
    try:
        parts = urlsplit(f"//{netloc}")
        _ = parts.port  # reading it checks it
    except ValueError:
        return ""
    if parts.netloc != netloc or "@" in netloc:
        return ""
    return (parts.hostname or "").removesuffix(".")


def _allowed_name(typed: str) -> str:
    """From a name, or from a whole address such as https://class.example.org/."""
    netloc = typed.rpartition("//")[2].rstrip("/")
    return host_name(netloc) or typed.lower()


class Allowance:
    """One holder's rate. Its requests also take turns, so that a burst of them delays nobody else's."""

    def __init__(self) -> None:
        self.turn = asyncio.Lock()
        self.waiting = 0
        self._left = float(limits.BURST)
        self._at = monotonic()

    def spend(self, cost: int = 1) -> None:
        now = monotonic()
        self._left = min(limits.BURST, self._left + (now - self._at) * limits.REQUESTS_A_SECOND)
        self._at = now
        if self._left < cost or self.waiting >= limits.BURST:
            raise Refusal("too_fast", most=limits.REQUESTS_A_SECOND)
        self._left -= cost


class Gate:
    def __init__(self, keys: Keys, room: Room, bind: str, allow_hosts: Iterable[str]) -> None:
        self.allowances: defaultdict[Holder, Allowance] = defaultdict(Allowance)
        self._keys = keys
        self._room = room
        self._allowed = set(map(_allowed_name, allow_hosts))
        own = {address.lower() for address in reached_at(bind)}
        self._hosts = own | self._allowed
        if any(map(is_loopback, own)):
            self._hosts.add("localhost")
        self._wrong_codes = 0
        self._wrong_at = 0.0

    def check_site(self, host: str, origin: str | None) -> None:
        """So that no other site's page can use a browser in the room, nor point a name of its own at this machine."""
        if host_name(host) not in self._hosts:
            raise Refusal("wrong_host")
        if origin is None:
            return
        scheme, _, netloc = origin.lower().partition("://")
        is_ours = netloc == host.lower() or host_name(netloc) in self._allowed
        if scheme not in ("http", "https") or not is_ours:
            raise Refusal("wrong_origin")

    async def check_code(self, typed: object) -> None:
        """A right code never waits, since the whole room may share an address with whoever is guessing."""
        if self._keys.is_code(typed):
            return
        if monotonic() - self._wrong_at >= _FORGIVEN_SECONDS:
            self._wrong_codes = 0
        self._wrong_codes += 1
        self._wrong_at = monotonic()
        step, longest = _WRONG_CODE_SECONDS
        await asyncio.sleep(min(longest, step * self._wrong_codes))
        raise Refusal("wrong_code")

    def admit(self, token: object, who: str) -> Holder:
        return access.admit(self._keys, self._room, token, who)
