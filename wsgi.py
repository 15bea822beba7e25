"""For any WSGI server: `gunicorn wsgi:app`. Settings come from the environment."""

from fnaa.app import create_app

app = application = create_app()
