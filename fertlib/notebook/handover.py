"""Surveys that a report has read, handed to its kernels so that each file is read once.

They pass through a pipe on this machine, guarded by a key. No copy is written to disk.
"""

import json
import os
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from multiprocessing import ProcessError
from multiprocessing.connection import Client, Listener
from threading import Thread
from typing import Any

_PIPE = "FERTLIB_SURVEYS"  # in a kernel's environment: the pipe's address and key


def ask(*key: object) -> Any:
    """What the report holds under `key`; None outside a report, or if it holds nothing there."""
    if _PIPE not in os.environ:
        return None
    address, secret = json.loads(os.environ[_PIPE])
    with Client(address, authkey=secret.encode()) as pipe:
        pipe.send(_spelled(key))
        return pipe.recv()


def _spelled(key: object) -> str:
    return json.dumps(key, sort_keys=True, default=str)


class Store:
    """The report's side."""

    def __init__(self) -> None:
        self._answers: dict[str, object] = {}

    def offer(self, value: object, *key: object) -> None:
        self._answers[_spelled(key)] = value

    @contextmanager
    def serving(self) -> Iterator[Mapping[str, str]]:
        """Yields what to add to each kernel's environment."""
        secret = secrets.token_hex()
        try:
            listener = Listener(backlog=16, authkey=secret.encode())
        except OSError:  # such as a temporary folder whose path is too long for a socket
            yield {}
            return
        with listener:
            server = Thread(target=self._serve, args=[listener], daemon=True)
            server.start()
            try:
                yield {_PIPE: json.dumps([listener.address, secret])}
            finally:
                with Client(listener.address, authkey=secret.encode()) as pipe:
                    pipe.send(None)
                server.join()

    def _serve(self, listener: Listener) -> None:
        while True:
            # A kernel may be stopped in the middle of a request.
            with suppress(OSError, EOFError, ProcessError), listener.accept() as pipe:
                if (key := pipe.recv()) is None:
                    return
                try:
                    pipe.send(self._answers.get(key))
                except (
                    Exception
                ):  # such as no memory for the copy; the kernel reads the file itself
                    pipe.send(None)
