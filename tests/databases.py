"""Throwaway registries, copied from one that has a user in each default group."""

import shutil
import uuid

import psycopg
from sqlalchemy import make_url

from fnaa.registry import Registry
from fnaa.registry.permissions import OPERATOR
from fnaa.settings import Settings
from tests.machine import POSTGRESQL, lacks

PASSWORD = "a phrase long enough"
USERS = {
    "reader": "readers",
    "contributor": "contributors",
    "editor": "editors",
    "reviewer": "reviewers",
    "admin": "administrators",
}


class Databases:
    def __init__(self, folders):
        self.folders = folders
        self.templates = {}
        self.created = []

    def empty(self, engine, template="template0"):
        """Settings for a database that holds no registry yet."""
        folder = self.folders.mktemp("data")
        if engine == "sqlite":
            return Settings(data_dir=folder)
        name = f"fnaa_test_{uuid.uuid4().hex}"
        self.administer(f"CREATE DATABASE {name} TEMPLATE {template}")
        self.created.append(name)
        url = make_url(POSTGRESQL).set(database=name).render_as_string(hide_password=False)
        return Settings(data_dir=folder, database_url=url)

    def fresh(self, engine):
        if engine not in self.templates:
            registry = Registry(self.empty(engine))
            for name, group in USERS.items():
                user = {"name": name, "password": PASSWORD, "email": f"{name}@example.org"}
                registry.directory.create(OPERATOR, "user", user | {"groups": [group]})
            registry.close()
            self.templates[engine] = registry.settings
        template = self.templates[engine]
        if engine != "sqlite":
            return self.empty(engine, make_url(template.database_url).database)
        settings = self.empty(engine)
        shutil.copytree(template.data_dir, settings.data_dir, dirs_exist_ok=True)
        return settings

    def administer(self, statement):
        try:
            connection = psycopg.connect(POSTGRESQL, autocommit=True, connect_timeout=5)
        except psycopg.OperationalError:
            lacks("PostgreSQL, at the address in TEST_POSTGRESQL")
        with connection:
            connection.execute(statement)

    def drop(self, settings):
        if settings.database_url:
            self._drop(make_url(settings.database_url).database)

    def drop_all(self):
        for name in list(self.created):
            self._drop(name)

    def _drop(self, name):
        self.administer(f"DROP DATABASE {name} WITH (FORCE)")
        self.created.remove(name)
