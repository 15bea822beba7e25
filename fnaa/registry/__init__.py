"""The use cases. Each takes the acting user first, checks, then writes in one transaction."""

from datetime import datetime
from functools import partial

from fnaa.errors import Conflict, Problem
from fnaa.messages import Message
from fnaa.model.relationship_types import DEFAULT_TYPES
from fnaa.registry import retries
from fnaa.registry.access.access_requests import AccessRequests
from fnaa.registry.access.accounts import Accounts
from fnaa.registry.access.api_tokens import ApiTokens
from fnaa.registry.access.authentication import Authentication
from fnaa.registry.access.directory import Directory, create_default_groups
from fnaa.registry.access.sessions import Sessions
from fnaa.registry.background import Background
from fnaa.registry.duplicates import Duplicates
from fnaa.registry.harvesting import Harvesting
from fnaa.registry.harvests.running import Harvester
from fnaa.registry.harvests.sources import Harvests
from fnaa.registry.history import History
from fnaa.registry.importing.uploads import Uploads
from fnaa.registry.importing.worker import Worker
from fnaa.registry.institutions import Institutions
from fnaa.registry.mail import Mailer
from fnaa.registry.merging import Merging
from fnaa.registry.named_ends import NamedEnds
from fnaa.registry.neighbourhood import Neighbourhood
from fnaa.registry.proposals.queue import Proposals
from fnaa.registry.records import Records
from fnaa.registry.relationship_types import RelationshipTypes
from fnaa.registry.relationships import Relationships
from fnaa.registry.reports import Reports
from fnaa.registry.rights import Rights
from fnaa.registry.searching import Searching
from fnaa.registry.transfers import Transfers
from fnaa.registry.trees import Trees
from fnaa.registry.watching.daily_mail import DailyMail
from fnaa.registry.watching.watches import Watching
from fnaa.settings import Settings
from fnaa.store import migrating, secret
from fnaa.store.database import Database
from fnaa.store.records import is_empty
from fnaa.store.relationships import save_types


class Registry:
    """One authority file. Opening it creates the database when there is none."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = database = Database(settings)
        try:
            _prepare(database)
        except Problem:
            database.close()
            raise
        self.background = Background()
        self.mailer = Mailer(database, settings, self.background.wake)
        self.background.add(self.mailer.deliver)
        self.authentication = Authentication(database)
        self.accounts = Accounts(database, settings, self.authentication, self.mailer)
        self.sessions = Sessions(self.accounts)
        self.neighbourhood = Neighbourhood(database)
        self.directory = Directory(database)
        self.access_requests = AccessRequests(database, self.authentication, self.mailer)
        self.tokens = ApiTokens(database)
        self.history = History(database)
        self.proposals = Proposals(database, settings, self.mailer)
        self.uploads = Uploads(Worker(self.proposals, self.authentication, self.background.wake))
        self.background.add(self.uploads.worker.work)
        self.harvesting = Harvesting(database)
        self.harvests = Harvests(database, self.background.wake)
        self.harvester = Harvester(database, settings, self.mailer)
        self.background.add(self.harvester.work)
        self.duplicates = Duplicates(database)
        self.background.add(self.duplicates.carry_on)
        self.merging = Merging(database)
        self.records = Records(database)
        self.relationships = Relationships(database)
        self.relationship_types = RelationshipTypes(database)
        self.named_ends = NamedEnds(database)
        self.rights = Rights(database)
        self.institutions = Institutions(database)
        self.transfers = Transfers(database)
        self.trees = Trees(database)
        self.reports = Reports(database)
        self.searching = Searching(database)
        self.watching = Watching(database)
        self.daily_mail = DailyMail(self.mailer, self.authentication)
        self.background.add(self.daily_mail.deliver)
        self.once = partial(retries.once, database)

    def secret(self) -> str:
        with self.database.reading() as connection:
            return secret.read(connection)

    def check_health(self) -> None:
        """Raises `Unavailable` when the database does not answer."""
        with self.database.reading() as connection:
            is_empty(connection)

    def settled_until(self) -> datetime:
        """Whatever is read next shows every change that is stamped before this moment."""
        return self.database.settled_until()

    def close(self) -> None:
        self.database.close()


def _prepare(database: Database) -> None:
    with database.reading() as connection:
        stored = migrating.stored_format(connection)
    if stored is None:
        with database.writing() as connection:
            # Another process may have made it while this one waited.
            if migrating.stored_format(connection) is None:
                migrating.upgrade(connection)
                save_types(connection, DEFAULT_TYPES.values())
                create_default_groups(connection)
                secret.create(connection)
    elif stored != migrating.FORMAT:
        migrating.require_known(stored, "database")
        raise Conflict(
            Message(
                "The database has the older format {stored}. Run `fnaa upgrade`.", stored=stored
            )
        )
