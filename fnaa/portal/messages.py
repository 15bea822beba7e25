"""The registry's refusals in the reader's language.

The use cases speak English. Each pattern here is one of their messages, and its translation.
"""

import re
from functools import cache

from fnaa.messages import Message, in_language
from fnaa.portal.languages import N_, _, language, translate

PATTERNS = (
    N_("The body was cut short after %(a)s bytes, so nothing was saved."),
    N_("The multipart form is cut short or ill-formed, so nothing was saved."),
    N_(
        "The body came too slowly, so nothing was saved. It may pause for %(a)s seconds, "
        "and must average %(b)s bytes a second."
    ),
    N_("The database is busy with another write. Try again shortly."),
    N_("Too many requests are waiting. Try again shortly."),
    N_("This needs the permission %(a)s, because it would drop %(b)s as a double or a self-link."),
    N_("expected at least one authorised form of name"),
    N_("expected some text"),
    N_("expected a file that is not empty"),
    N_("The import is %(a)s, so it cannot %(b)s now."),
    N_("expected one of %(a)s"),
    N_("expected a number"),
    N_("expected at most %(a)s characters, not %(b)s"),
    N_("expected at most %(a)s entries"),
    N_("character %(a)s at position %(b)s cannot be in XML"),
    N_("expected at least %(a)s characters, and at most %(b)s"),
    N_("this one is too common or too easy to guess"),
    N_("this is not the current password"),
    N_("this code is unknown, used or expired"),
    N_("expected up to 80 letters, digits and . @ + - _"),
    N_("expected a letter, then up to 79 letters, digits, hyphens or underscores"),
    N_("expected an e-mail address"),
    N_("expected from 1 to %(a)s"),
    N_("expected a note, to %(a)s a proposal"),
    N_("expected a change: this is the same as what is stored"),
    N_("expected some of %(a)s"),
    N_("expected a record's identifier, or a name in %(a)s"),
    N_("expected equal kinds"),
    N_("expected false for a symmetric type"),
    N_("expected texts, for a choice only"),
    N_("expected up to 50, each with its own name"),
    N_("required by %(a)s"),
    N_("there is no record %(a)s"),
    N_("%(a)s expects one of the %(b)s here"),
    N_("a record cannot be related to itself"),
    N_("this would close a cycle, which %(a)s forbids"),
    N_("%(a)s cannot be in %(b)s: that makes a cycle"),
    N_("%(a)s is everyone; grant it permissions directly"),
    N_("This relationship already exists, as %(a)s."),
    N_("%(a)s must stay one of the %(b)s while it has %(c)s relationships."),
    N_("The name or password is wrong, or the account is disabled."),
    N_("This account is disabled."),
    N_("That identity belongs to another account."),
    N_("Too many attempts. Try again later."),
    N_("This page had expired."),
    N_("This form was sent from another site."),
    N_("The database is not available. Try again shortly."),
    N_("Self-registration is turned off. Ask an administrator for an account."),
    N_("This needs the permission %(a)s."),
    N_("This involves permissions that you do not hold: %(a)s."),
    N_("There is already a %(a)s %(b)s."),
    N_("This would leave the registry with no administrator."),
    N_("The group %(a)s is built in, and cannot be removed."),
    N_("The type %(a)s is in use, so it cannot be removed."),
    N_("This change would invalidate a stored relationship (%(a)s)."),
    N_("The record %(a)s has been removed."),
    N_("The relationship %(a)s has been removed."),
    N_("The record %(a)s is not in the recycle bin."),
    N_("This edit was made to revision %(a)s, but the revision is now %(b)s."),
    N_("The current revision cannot be suppressed. Edit the text out first."),
    N_("Revision %(a)s is suppressed, so nobody can revert to it."),
    N_("Revision %(a)s is suppressed. Start from the current one."),
    N_("The proposal is %(a)s, so nobody can %(b)s it."),
    N_("%(a)s has taken this proposal. Release it first."),
    N_("Nobody accepts their own proposal, unless they could make the edit directly."),
    N_("Someone other than its appraiser must validate a proposal."),
    N_("The author has amended the proposal since. Read it again."),
    N_("Something has changed since you read the proposal. Read it again."),
    N_("The revision that this was based on cannot be read. Amend the proposal."),
    N_("The revision that this was based on cannot be read. Return the proposal."),
    N_("%(a)s is no longer there to be merged."),
    N_("This record has been imported already, as %(a)s. Reject this, and import the file again."),
    N_("%(a)s is no longer there. Restore it, or reject this."),
    N_("%(a)s changed since this was proposed. Resolve each."),
    N_("Query syntax error: %(a)s"),
    N_("Unsupported index: %(a)s"),
    N_("Term in invalid format for index or relation: %(a)s"),
)
_ABOUT_DATES = re.compile(r"\b(date|day|month|starts?)\b", re.IGNORECASE)


@cache
def _expression(pattern: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"%\\\((\w)\\\)s", r"(?P<\1>.+?)", re.escape(pattern)), re.DOTALL)


def say(message: str, path: str = "") -> str:
    """A message with no pattern is given in English, so that its cause is not lost."""
    if language() == "en":
        return message
    if isinstance(message, Message) and message.template != "{path}: {message}":
        return in_language(message, language())
    for pattern in PATTERNS:
        if found := _expression(pattern).fullmatch(message):
            return translate(pattern) % found.groupdict()
    if path and _ABOUT_DATES.search(message):
        return _("this date is impossible, or ends before it starts")
    return _("Not accepted: %(reason)s", reason=message)
