"""The `fnaa` command."""

from typing import Any

import click

from fnaa import __version__
from fnaa.cli import exporting, harvesting, importing, maintenance, serving, users
from fnaa.errors import Malformed, Problem
from fnaa.search.diagnostics import Diagnostic


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (Malformed, Diagnostic) as problem:
            raise click.UsageError(problem.detail) from None
        except Problem as problem:
            cause = getattr(problem.__cause__, "orig", problem.__cause__)
            raise click.ClickException(problem.detail + (f"\n{cause}" if cause else "")) from None
        except BrokenPipeError:
            raise
        except OSError as error:
            raise click.ClickException(str(error)) from None


@click.group(
    cls=_Commands,
    commands=[
        serving.serve,
        importing.import_,
        harvesting.harvest,
        exporting.export,
        exporting.template,
        users.user,
        *maintenance.COMMANDS,
    ],
)
@click.version_option(__version__)
def main() -> None:
    """A national archival authority file. Settings are FNAA_* environment variables."""
