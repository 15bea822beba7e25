"""`make bench`: the figures of docs/performance.md, as Markdown."""

import statistics
import tempfile
import time
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

import click

from bench import growth, hubs, imports, latency, matching, people, processes, throughput
from bench.dimensions import DIMENSIONS
from bench.zebra import Zebra
from fnaa.app import create_app
from fnaa.registry import Registry
from fnaa.settings import Settings

_PARTS = ("throughput", "latency", "duplicates", "relationships", "imports", "growth", "matching")
_ROUNDS, _SECONDS = 3, 3


def table(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    heads = [*heads]
    for cells in (heads, ["---"] * len(heads), *rows):
        print("|", " | ".join(map(_shown, cells)), "|", flush=True)
    print()


def _shown(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    return f"{cell:,.0f}" if cell >= 100 else f"{cell:.1f}" if cell >= 2 else f"{cell:.2f}"


def _load(records: Path, registries: dict[str, Settings], zebra: Zebra | None) -> None:
    costs = {"Zebra": zebra.load(records)} if zebra else {}
    for name, settings in registries.items():
        variables = processes.environment(settings)
        costs[name] = processes.measured(*processes.FNAA, "import", records, env=variables)
    peer = costs["Zebra"].seconds if zebra else None
    rows = ((n, *cost, peer / cost.seconds if peer else "") for n, cost in costs.items())
    table(("Load", "Seconds", "Largest process, MB", "Speed, to Zebra's"), rows)


def _throughput(count: int, registries: dict[str, Settings], zebra: Zebra | None) -> None:
    with ExitStack() as stack:
        bases, servers = {"Zebra": stack.enter_context(zebra.serving())} if zebra else {}, {}
        for name, settings in registries.items():
            command = (*processes.FNAA, "serve", "--port", port := processes.free_port())
            running = processes.listening(command, port, env=processes.environment(settings))
            servers[name] = stack.enter_context(running)
            bases[name] = f"http://127.0.0.1:{port}/core/rest/producingEntities/search?"
        rates = {}
        for label, asked in throughput.queries(count).items():
            for name, base in bases.items():
                assert throughput.right_share(base, asked) == 1, f"{name} miscounts: {label}"
            # In turns, so that a slow spell of the machine falls on all alike.
            rounds = [
                [throughput.rate(b, asked, _SECONDS) for b in bases.values()]
                for _ in range(_ROUNDS)
            ]
            distinct = len({text for text, _ in asked})
            rates[f"{label} ({distinct:,} distinct)"] = [
                *map(statistics.median, zip(*rounds, strict=True))
            ]
        means = [*map(statistics.geometric_mean, zip(*rates.values(), strict=True))]
        rates["Geometric mean"] = means
        if zebra:
            rates["To Zebra's"] = [mean / means[0] for mean in means]
        rates["Largest worker, MB"] = [
            processes.largest_worker(servers[name]) if name in servers else "" for name in bases
        ]
    table(("Requests a second", *bases), ((label, *row) for label, row in rates.items()))


def _latency(count: int, registries: dict[str, Settings]) -> None:
    columns = [latency.measure(create_app(settings), count) for settings in registries.values()]
    heads = (f"{name}, {what}" for name in registries for what in ("median", "95th percentile"))
    rows = ((label, *(ms for column in columns for ms in column[label])) for label in columns[0])
    table(("Milliseconds", *heads), rows)


def _duplicates(settings: Settings) -> None:
    start = time.perf_counter()
    Registry(settings).duplicates.scan()
    print(f"A full scan for duplicates takes {time.perf_counter() - start:.0f} s on SQLite.\n")


def _growth(folder: Path, names: tuple[str, ...], scale: int) -> None:
    found = growth.measure(folder, names, scale)
    rows = ((f"`{label}`", *(row[name].ratio for name in names)) for label, row in found.items())
    table(("CPU time at ten times the size, to that before", *names), rows)
    worst = []
    for name in names:
        column = {label: row[name] for label, row in found.items()}
        slowest = max(column, key=lambda label: column[label].milliseconds)
        sizes = "{:,} to {:,}".format(*growth.sizes_of(name, scale))
        highest = max(cell.ratio for cell in column.values())
        worst.append((name, sizes, highest, f"`{slowest}`", column[slowest].milliseconds))
    table(("Dimension", "Sizes", "Highest ratio", "Slowest request", "Its milliseconds"), worst)


@click.command()
@click.option("--records", "count", default=100_000, show_default=True)
@click.option(
    "--shared",
    type=Path,
    default=Path("../shared"),
    envvar="TEST_SHARED",
    help="Has peer/zebra and corpus.",
)
@click.option("--zebra/--no-zebra", "with_zebra", default=True)
@click.option("--postgresql", metavar="URL", help="An empty database, to measure beside SQLite.")
@click.option("--only", "parts", multiple=True, default=_PARTS, type=click.Choice(_PARTS))
@click.option("--scale", default=1, type=click.IntRange(1), help="Multiplies the sizes in growth.")
@click.option(
    "--dimension", "dimensions", multiple=True, default=[*DIMENSIONS], type=click.Choice(DIMENSIONS)
)
def main(
    count: int,
    shared: Path,
    with_zebra: bool,
    postgresql: str | None,
    parts: tuple[str, ...],
    scale: int,
    dimensions: tuple[str, ...],
) -> None:
    """Needs wrk, and Zebra's zebraidx and zebrasrv."""
    loads = bool({"throughput", "latency", "duplicates"}.intersection(parts))
    with_zebra = with_zebra and loads
    if with_zebra and not (shared / "peer/zebra").is_dir():
        raise click.UsageError("There is no configuration for Zebra. Give --shared or --no-zebra.")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        registries = {"SQLite": Settings(data_dir=folder / "data", access_log=False)}
        if postgresql:
            registries["PostgreSQL"] = Settings(database_url=postgresql, access_log=False)
        zebra = Zebra(shared / "peer/zebra", folder / "zebra") if with_zebra else None
        if loads:
            _load(people.write(folder / "records", count), registries, zebra)
        if "throughput" in parts:
            _throughput(count, registries, zebra)
        if "latency" in parts:
            _latency(count, registries)
        if "duplicates" in parts:
            _duplicates(registries["SQLite"])
        if "relationships" in parts:
            costs = hubs.measure(create_app(Settings(data_dir=folder / "hubs", access_log=False)))
            heads = ("Median milliseconds", *(f"{size:,} relationships" for size in hubs.SIZES))
            table(heads, ((label, *row) for label, row in costs.items()))
        if "imports" in parts:
            # PostgreSQL's database is empty only if nothing else was measured.
            url = "" if loads else postgresql or ""
            settings = Settings(data_dir=folder / "imports", database_url=url)
            table(imports.HEADS, imports.measure(settings, shared / "corpus"))
        if "growth" in parts:
            _growth(folder / "growth", dimensions, scale)
        if "matching" in parts:
            heads = ("Names (queries)", "Method", "First", "In first five", "Wrong sure matches")
            table(heads, matching.measure(shared / "corpus"))


if __name__ == "__main__":
    main()
