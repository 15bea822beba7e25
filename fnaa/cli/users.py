"""`fnaa user`."""

import sys

import click

from fnaa.cli.opening import open_registry
from fnaa.registry.permissions import OPERATOR, READERS


@click.group()
def user() -> None:
    """Manage accounts."""


def _password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    return str(click.prompt("Password", hide_input=True, confirmation_prompt=True))


@user.command()
@click.argument("name")
@click.option("--group", "groups", multiple=True, default=[READERS], help="May be repeated.")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input.")
def add(name: str, groups: tuple[str, ...], password_stdin: bool) -> None:
    """Add a user."""
    open_registry().accounts.add_user(OPERATOR, name, _password(password_stdin), [*groups])
    click.echo(f"Added {name} to {', '.join(groups)}.")
