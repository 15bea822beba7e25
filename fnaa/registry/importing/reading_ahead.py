"""Reading in a second process while the first writes, which nearly halves a large import."""

import multiprocessing
import os
import pickle
import queue
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from typing import Any, TypeVar

from fnaa.errors import Problem
from fnaa.messages import Message

T = TypeVar("T")
_PARCEL_WEIGHT, _PARCELS_AHEAD = 50, 60


def ahead(items: Iterator[T], weigh: Callable[[T], int]) -> Generator[T]:
    """The same items. It forks, so it is for a command, and never for a server's threads."""
    if sys.platform != "linux":
        yield from items
        return
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    reader = context.Process(target=_read, args=(items, weigh, receiver, sender), daemon=True)
    reader.start()
    sender.close()
    try:
        while parcel := receiver.recv_bytes():
            yield from pickle.loads(parcel)
    except EOFError:
        raise Problem(Message("The process that was reading the files stopped.")) from None
    finally:
        receiver.close()
        reader.kill()
        reader.join()


def _read(items: Iterator[T], weigh: Callable[[T], int], receiver: Any, sender: Any) -> None:
    """A pipe holds too little to keep reading during a write, so a thread feeds it."""
    receiver.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    sys.setswitchinterval(0.0002)
    parcels: queue.Queue[bytes] = queue.Queue(_PARCELS_AHEAD)

    def feed() -> None:
        with suppress(BrokenPipeError):
            while True:
                sender.send_bytes(parcels.get())
        os._exit(0)

    threading.Thread(target=feed, daemon=True).start()
    parcel, weight = [], 0
    for item in items:
        parcel.append(item)
        if (weight := weight + weigh(item)) >= _PARCEL_WEIGHT:
            parcels.put(pickle.dumps(parcel))
            parcel, weight = [], 0
    parcels.put(pickle.dumps(parcel))
    parcels.put(b"")
    # The writer ends this process, or ends without it.
    multiprocessing.parent_process().join()  # type: ignore[union-attr]
