"""Released names, which forward to `planning.supplements`."""

from sqlalchemy import Connection

from fnaa.formats.reading import SourceType, Supplement
from fnaa.registry.importing.planning.supplements import plan_supplements, plan_types
from fnaa.registry.importing.report import Outcome
from fnaa.registry.importing.run import Run
from fnaa.registry.importing.steps import Steps


def load_type(connection: Connection, run: Run, item: SourceType, outcome: Outcome) -> None:
    Steps(connection, run).take_one(plan_types, item, outcome)


def load_supplement(connection: Connection, run: Run, item: Supplement, outcome: Outcome) -> None:
    Steps(connection, run).take_one(plan_supplements, item, outcome)
