"""The news of what one watches, the list of it, and the button that adds to it."""

from flask import redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from fnaa.errors import NotFound
from fnaa.messages import Message
from fnaa.model.kinds import KINDS
from fnaa.portal.languages import _, language
from fnaa.portal.pages.history import resource_for
from fnaa.portal.routing import Pages, done, window
from fnaa.registry.permissions import Permission
from fnaa.registry.watching.news import managed_by
from fnaa.registry.watching.watches import Standing
from fnaa.store.records import Record
from fnaa.web.context import actor, registry

pages = Pages("watching")


@pages.app_template_global()
def watch_standing(record: Record) -> Standing | None:
    """None for whoever cannot watch."""
    if not actor().user_id or actor().token:
        return None
    return registry().watching.standing(actor(), record.kind, record.identifier)


@pages.page("GET /news", Permission.OWN_ACCOUNT, any_user=True)
def news() -> ResponseReturnValue:
    watching = registry().watching
    page = watching.news(actor(), window(), "unread" in request.args)
    links = [one.relationship for one in page.items if one.relationship]
    documents = registry().relationships.as_documents(links, language())
    return render_template(
        "news.html",
        page=page,
        window=window(),
        links={document["identifier"]: document for document in documents},
        wants_mail=watching.wants_mail(actor()),
        has_address=bool(registry().accounts.email_of(actor())),
    )


@pages.page("POST /news/read", Permission.OWN_ACCOUNT, any_user=True)
def mark_read() -> ResponseReturnValue:
    registry().watching.mark_read(actor(), request.form.get("cursor", type=int))
    return redirect(url_for(".news"), 303)


@pages.page("POST /news/mail", Permission.OWN_ACCOUNT, any_user=True)
def set_mail() -> ResponseReturnValue:
    wanted = request.form.get("wanted") == "1"
    registry().watching.set_mail(actor(), wanted)
    return done(_("The daily mail is on.") if wanted else _("The daily mail is off."), ".news")


@pages.page("GET /news/watches", Permission.OWN_ACCOUNT, any_user=True)
def watches() -> ResponseReturnValue:
    return render_template(
        "watches.html",
        page=registry().watching.page(actor(), window()),
        window=window(),
        is_manager=bool(managed_by(actor())),
    )


@pages.page("POST /id/<identifier>/watch", Permission.OWN_ACCOUNT, any_user=True)
def watch(identifier: str) -> ResponseReturnValue:
    if not (kind := KINDS.get(resource_for(identifier))):
        raise NotFound(Message("There is no such record."))
    if "stop" in request.form:
        registry().watching.unwatch(actor(), kind, identifier)
        message = _("You have stopped watching the record.")
    else:
        registry().watching.watch(actor(), kind, identifier)
        message = _("You are watching this record. What others change will be in your News.")
    if "listed" in request.form:
        return done(message, ".watches")
    return done(message, "site.permanent_address", identifier=identifier)
