"""`fnaa serve`, on Granian."""

import gc
import os
import socket
import threading
import time
from functools import partial
from pathlib import Path
from typing import Any

import click

from fnaa.cli.opening import open_registry
from fnaa.registry import Registry
from fnaa.registry.demo import ADMINISTRATOR, load_demo


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, type=click.IntRange(1, 65535), show_default=True)
@click.option("--workers", type=click.IntRange(1), help="Processes. Default: one a core, up to 8.")
@click.option("--demo", is_flag=True, help="Load sample records into an empty registry.")
def serve(host: str, port: int, workers: int | None, demo: bool) -> None:
    """Run the server."""
    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    _check_free(host, port, address)
    registry = open_registry()
    if demo and (password := load_demo(registry, with_maintainers=True)):
        click.echo(f"Sample records loaded. Sign in as {ADMINISTRATOR}; this is shown once.")
        click.echo(f"Password: {password}")
    registry.close()
    click.echo(f"FNAA is at http://{address}/ and its API is described at /docs")
    from fnaa.cli.scratch import scratch_folder  # It needs a Unix; the other commands do not.

    with scratch_folder() as folder:
        os.environ["PROMETHEUS_MULTIPROC_DIR"] = str(folder)
        _run(host, port, workers or min(os.cpu_count() or 1, 8), f"http://{address}", folder)


def _check_free(host: str, port: int, address: str) -> None:
    try:
        socket.create_server((host, port), family=_family(host)).close()
    except OSError as error:
        advice = "Choose another with --host or --port."
        raise click.ClickException(
            f"Cannot listen on {address}: {error.strerror}. {advice}"
        ) from None


def _run(host: str, port: int, workers: int, site: str, folder: Path) -> None:
    # The other commands start faster without these.
    from granian import Granian
    from granian.constants import HTTPModes, Interfaces
    from granian.log import LogLevels

    Granian(
        "fnaa",
        str(socket.getaddrinfo(host, port, _family(host))[0][4][0]),
        port,
        interface=Interfaces.ASGINL,
        http=HTTPModes.http1,
        websockets=False,
        workers=workers,
        respawn_failed_workers=True,
        workers_kill_timeout=10,
        log_dictconfig={"loggers": {"_granian": {"handlers": [], "propagate": True}}},
        log_level=LogLevels.error,
    ).serve(target_loader=partial(_start_worker, site, folder, os.getpid()), wrap_loader=False)


def _start_worker(site: str, folder: Path, server: int) -> Any:
    from fnaa.app import create_app
    from fnaa.cli.scratch import claim_number
    from fnaa.web import metrics
    from fnaa.web.bridge import Bridge

    metrics.count_as(claim_number(folder))
    app = create_app()
    registry: Registry = app.extensions["fnaa"]
    registry.mailer.site = registry.mailer.site or site
    registry.background.start()
    threading.Thread(target=_end_with_server, args=(server,), daemon=True).start()
    gc.freeze()
    return Bridge(app, registry.settings)


def _end_with_server(server: int) -> None:
    """A worker that outlived a killed server would keep its port."""
    while os.getppid() == server:
        time.sleep(0.2)
    os._exit(1)


def _family(host: str) -> socket.AddressFamily:
    return socket.AF_INET6 if ":" in host else socket.AF_INET
