"""Choosing among what we offer, by `Accept` and `Accept-Language`."""

import re
from collections.abc import Collection, Iterable

from werkzeug.datastructures import MIMEAccept
from werkzeug.wrappers import Request


def preferred_type(request: Request, offered: Iterable[str]) -> str | None:
    """A tie goes to the first offered. No parameter, such as a charset, changes what we send."""
    ranges = [(name.partition(";")[0], weight) for name, weight in request.accept_mimetypes]
    return MIMEAccept(ranges).best_match(offered)


def preferred_language(request: Request, offered: Collection[str]) -> str | None:
    """By weight, with `pt-BR` as good as `pt`. `*` stands for those that are not named."""
    ranges = [(re.split("[-_]", tag)[0].lower(), q) for tag, q in request.accept_languages]
    named = {code for code, _ in ranges}
    unnamed = next((code for code in offered if code not in named), None)
    for code, weight in sorted(ranges, key=lambda range_: -range_[1]):
        meant = unnamed if code == "*" else code
        if weight and meant in offered:
            return meant
    return None
