"""A seat's stream, read a frame at a time."""

import asyncio
import json
from contextlib import contextmanager

import aiohttp


class Stream:
    def __init__(self, runner, socket):
        self._run, self._socket = runner.run, socket
        self.state = {}

    def send(self, message):
        self._run(self._socket.send_str(message if isinstance(message, str) else json.dumps(message)))

    def frame(self):
        """Its text, or the code that the stream closed with."""
        message = self._run(self._socket.receive(20))
        if message.type != aiohttp.WSMsgType.TEXT:
            return self._socket.close_code
        self.state |= json.loads(message.data)
        return message.data

    def until(self, holds):
        for _ in range(200):
            if self.state and holds(self.state):
                return self.state
            assert isinstance(self.frame(), str), "the stream closed"
        raise AssertionError("it never came")

    def close_code(self):
        return next(frame for _ in range(200) if not isinstance(frame := self.frame(), str))


@contextmanager
def streaming(url, token=None, headers=None, **wishes):
    async def connect():
        http = aiohttp.ClientSession()
        try:
            return http, await http.ws_connect(f"{url}/api/stream", headers=headers)
        except BaseException:
            await http.close()
            raise

    with asyncio.Runner() as runner:
        http, socket = runner.run(connect())
        try:
            stream = Stream(runner, socket)
            if token:
                stream.send({"token": token, **wishes})
            yield stream
        finally:
            runner.run(socket.close())
            runner.run(http.close())
