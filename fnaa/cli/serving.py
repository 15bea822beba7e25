"""`fnaa serve`: gunicorn, or waitress on Windows."""

import os
import socket
import sys
from typing import Any

import click

from fnaa.cli.opening import open_registry
from fnaa.registry import Registry
from fnaa.registry.demo import ADMINISTRATOR, load_demo

_THREADS = 4


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True)
@click.option("--port", default=8000, type=click.IntRange(1, 65535), show_default=True)
@click.option("--workers", type=click.IntRange(1), help="Processes. Default: one a core, up to 8.")
@click.option("--demo", is_flag=True, help="Load sample records into an empty registry.")
def serve(host: str, port: int, workers: int | None, demo: bool) -> None:
    """Run the server."""
    from fnaa.app import create_app  # The other commands start faster without it.

    address = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    _check_free(host, port, address)
    registry = open_registry()
    if demo and (password := load_demo(registry)):
        click.echo(f"Sample records loaded. Sign in as {ADMINISTRATOR}; this is shown once.")
        click.echo(f"Password: {password}")
    registry.close()
    app = create_app(registry.settings)
    served: Registry = app.extensions["fnaa"]
    served.mailer.site = served.mailer.site or f"http://{address}"
    click.echo(f"FNAA is at http://{address}/ and its API is described at /docs")
    if sys.platform == "win32":
        import waitress

        waitress.serve(app, listen=address, threads=_THREADS * (workers or 2))
    else:
        _run_gunicorn(app, address, workers or min(os.cpu_count() or 1, 8))


def _check_free(host: str, port: int, address: str) -> None:
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        advice = "Choose another with --host or --port."
        raise click.ClickException(
            f"Cannot listen on {address}: {error.strerror}. {advice}"
        ) from None


def _run_gunicorn(app: Any, address: str, workers: int) -> None:
    from gunicorn.app.base import BaseApplication

    options = {
        "bind": address,
        "workers": workers,
        "worker_class": "gthread",
        "threads": _THREADS,
        "post_fork": lambda _arbiter, _worker: app.extensions["fnaa"].background.start(),
        "loglevel": "warning",
        "graceful_timeout": 10,
        "limit_request_line": 0,
        "control_socket_disable": True,
    }

    class Server(BaseApplication):  # type: ignore[misc]
        def load_config(self) -> None:
            for name, value in options.items():
                self.cfg.set(name, value)

        def load(self) -> Any:
            return app

    Server().run()
