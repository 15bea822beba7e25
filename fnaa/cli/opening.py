"""The registry that a command works on."""

import click

from fnaa.registry import Registry
from fnaa.settings import Settings


def open_registry() -> Registry:
    """It is closed when the command ends."""
    registry = Registry(Settings.from_environment())
    click.get_current_context().call_on_close(registry.close)
    return registry
