"""`fnaa user`."""

import sys

import click

from fnaa.cli.opening import open_registry
from fnaa.registry.access.api_tokens import USUAL_DAYS
from fnaa.registry.paging import Window
from fnaa.registry.permissions import OPERATOR, READERS
from fnaa.store.principals import USER

_password_stdin = click.option(
    "--password-stdin", is_flag=True, help="Read the password from standard input."
)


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
@click.option("--email", default="", help="For notifications and password resets.")
@click.option("--institution", metavar="ID", help="The producing entity that they belong to.")
@_password_stdin
def add(
    name: str,
    groups: tuple[str, ...],
    email: str,
    password_stdin: bool,
    institution: str | None = None,
) -> None:
    """Add a user."""
    body = {"name": name, "groups": groups, "email": email, "password": _password(password_stdin)}
    open_registry().directory.create(OPERATOR, USER, body | {"institution": institution})
    click.echo(f"Added {name} to {', '.join(groups)}.")


@user.command("list")
def list_() -> None:
    """List the users, with their groups and institution."""
    for found in open_registry().directory.page(OPERATOR, USER, Window(0, sys.maxsize)).items:
        state = "disabled" if found["disabled"] else ""
        cells = (found["name"], ",".join(found["groups"]), found["email"], state)
        click.echo("\t".join((*cells, found.get("institution", ""))).strip())


@user.command()
@click.argument("name")
@_password_stdin
def password(name: str, password_stdin: bool) -> None:
    """Set a user's password."""
    open_registry().directory.update(OPERATOR, USER, name, {"password": _password(password_stdin)})
    click.echo(f"The password of {name} is set.")


@user.command()
@click.argument("name")
@click.option(
    "--scope", "scopes", multiple=True, help="read, propose, write, review or a permission."
)
@click.option("--days", default=USUAL_DAYS, show_default=True)
@click.option("--label", default="", help="What the token is for.")
def token(name: str, scopes: tuple[str, ...], days: int, label: str) -> None:
    """Issue a personal token, and print it."""
    click.echo(open_registry().tokens.create(OPERATOR, label, [*scopes], days, name)[1])
