"""Zebra, the SRU server to compare with, from a folder with its configuration."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from bench.processes import Cost, free_port, listening, measured


class Zebra:
    def __init__(self, configuration: Path, folder: Path) -> None:
        self.folder = folder
        (folder / "reg").mkdir(parents=True, exist_ok=True)
        for file in filter(Path.is_file, configuration.iterdir()):
            shutil.copyfile(file, folder / file.name)

    def load(self, records: Path) -> Cost:
        indexer, options = (
            ("zebraidx", "-c", "zebra.cfg"),
            {"cwd": self.folder, "stderr": subprocess.DEVNULL},
        )
        measured(*indexer, "init", **options)
        return measured(*indexer, "update", records, **options)

    @contextmanager
    def serving(self) -> Iterator[str]:
        """The address to which a query is added."""
        port, file = free_port(), self.folder / "yazgfs.xml"
        file.write_text(re.sub(r"tcp:[^<]*", f"tcp:127.0.0.1:{port}", file.read_text()))
        with listening(("zebrasrv", "-f", file.name, "-v", "none,fatal"), port, cwd=self.folder):
            yield f"http://127.0.0.1:{port}/Default?recordSchema=auth&"
