"""How much of an import's files has been read, on a terminal."""

import multiprocessing
import time

from rich.console import Console
from rich.progress import Progress

from fnaa.formats.reading import Source
from fnaa.formats.sources import watched


class ProgressBar:
    """Another process may be the one that reads, so the count is shared and there is no thread."""

    def __init__(self, found: list[Source]) -> None:
        self.size = sum(source.size for source in found)
        self._read = multiprocessing.RawValue("q", 0)
        self.sources = watched(found, lambda count: setattr(self._read, "value", count))
        console = Console(stderr=True)
        self._bar = Progress(
            console=console, transient=True, auto_refresh=False, disable=not console.is_terminal
        )
        self._task, self._due = self._bar.add_task("Importing", total=self.size), 0.0

    def __enter__(self) -> "ProgressBar":
        self._bar.start()
        return self

    def redraw(self) -> None:
        if time.monotonic() > self._due:
            self._bar.update(self._task, completed=self._read.value, refresh=True)
            self._due = time.monotonic() + 0.1

    def __exit__(self, *_: object) -> None:
        self._bar.stop()
