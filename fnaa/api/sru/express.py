"""The former name of `visitor_search`."""

from fnaa.api.sru.visitor_search import before as before
