"""The WSGI application."""

from flask import Flask

from fnaa import api
from fnaa.registry import Registry
from fnaa.settings import Settings


def create_app(settings: Settings | None = None) -> Flask:
    """With no settings, they come from the environment."""
    registry = Registry(settings or Settings.from_environment())
    app = Flask(__name__, static_folder=None)
    app.extensions["fnaa"] = registry
    app.config["MAX_CONTENT_LENGTH"] = registry.settings.max_body_bytes
    api.install(app)

    @app.before_request
    def start_background_work() -> None:
        if not app.testing:
            registry.background.start()

    # A server may fork after this, and its workers must not share a connection.
    registry.close()
    return app
