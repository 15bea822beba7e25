"""Nothing that a page offers is refused to the one it was offered to.

A member of Braga meets its own records, Faro's, and those that nobody maintains.
"""

import re
from collections import deque
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

import pytest
from lxml import html

from fnaa.registry.permissions import ANONYMOUS, DEFAULT_GROUPS
from tests.clients import ENTITIES, entries
from tests.institutions import member
from tests.portal import tour
from tests.portal.surfing import Surfer
from tests.portal.test_institution_pages import SOURCE

IDENTIFIER = re.compile(r"fnaa:\w:\d+")
TELLING, SWITCHES = ("duplicate", "maintainer", "institution"), ("as", "format", "mine", "private")
PRESSED = re.compile(r"/id/|/admin/(duplicates|recycle-bin|names)")
CALLERS = [(ANONYMOUS, False)] + [
    (group, belongs) for group in DEFAULT_GROUPS if group != ANONYMOUS for belongs in (True, False)
]


def stock(archive, town, contributor):
    """One of everything that has a button. Returns what each identifier stands for."""
    editor = archive.editor
    first, twin, absorbed, removed = (
        editor.create(f"{name} de {town}", entityType="corporateBody")
        for name in ("Mesa Grande", "Meza Grande", "Mesa Velha", "Engano")
    )
    editor.post(f"{ENTITIES}/{first}/merge", {"duplicate": absorbed})
    editor.delete(f"{ENTITIES}/{removed}")
    changed = editor.change(first, places=entries(town))
    contributor.put(f"proposals/{ENTITIES}", changed | {"history": entries("Antiga")}, 201)
    named = {"type": "isSubordinateOf", "domain": first, "rangeName": "Real Fábrica Sedas"}
    link = editor.post("relationships", named).json["identifier"]
    kinds = {first: "record", twin: "record", removed: "removed", link: "link"}
    return {identifier: f"{town}'s {kind}" for identifier, kind in kinds.items()}


class Crawl:
    """Opens each shape of address once: records differ only as `planted` says."""

    def __init__(self, surfer, planted):
        self.surfer, self.planted = surfer, planted
        self.seen, self.presses, self.refused = set(), [], []

    def shape(self, address):
        parts = urlsplit(address)
        query = dict(parse_qsl(parts.query))
        telling = [f"{name}={query[name]}" for name in TELLING if name in query]
        text = " ".join([parts.path, *telling, *(name for name in SWITCHES if name in query)])
        text = re.sub(r"^(/admin/(user|group)s/)(?!braga|faro).*", r"\1", text)
        return IDENTIFIER.sub(lambda found: self.planted.get(found[0], ""), text)

    def send(self, address, offered_at, data=None):
        response = self.surfer.http.open(
            address,
            method="GET" if data is None else "POST",
            data=data,
            headers=self.surfer.headers,
            follow_redirects=True,
        )
        if response.status_code >= 500 or (offered_at and response.status_code == 403):
            self.refused.append((response.status_code, offered_at, address))
        return response

    def follow(self, starts):
        """A start may be refused, as nobody offered it, unless a link leads there too."""
        waiting, starts = deque(), deque(starts)
        while waiting or starts:
            address, offered_at = waiting.popleft() if waiting else (starts.popleft(), None)
            if (shape := self.shape(address)) in self.seen:
                continue
            response = self.send(address, offered_at)
            if response.status_code == 403:
                continue
            self.seen.add(shape)
            if response.mimetype == "text/html":
                here = response.request.full_path.rstrip("?")
                waiting += ((found, here) for found in self.offers(here, response.text))

    def offers(self, here, text):
        page = html.fromstring(text)
        addresses = page.xpath("//a/@href")
        for form in page.forms:
            action, fields = form.get("action") or here, self.surfer.fields(form)
            if form.method == "GET":
                addresses.append(f"{urlsplit(action).path}?{urlencode([*fields.items(True)])}")
            elif PRESSED.match(here) and form.xpath("ancestor::main"):
                for button in form.xpath(
                    ".//button[not(@hidden or @type or @data-add or @name='find')]"
                ):
                    pressed = {button.get("name", "save"): [button.get("value", "")]}
                    self.presses.append((action, here, fields.to_dict(flat=False) | pressed))
        local = (urljoin(here, one).partition("#")[0] for one in addresses)
        return [one for one in local if re.match(r"/(?!/|core/|language/)", one)]

    def press(self):
        """What takes a record away goes last, or the other buttons would find nothing."""

        def harm(press):
            address, _, data = press
            if "propose" in data:
                return 0
            steps = ("/history", "/relate", "/unmerge", "/merge", "/remove")
            return 1 + max((n for n, step in enumerate(steps, 1) if step in address), default=0)

        for press in sorted(self.presses, key=harm):
            self.send(*press)


@pytest.mark.parametrize(("group", "belongs"), CALLERS)
def test_no_link_or_button_ends_in_a_refusal(
    app, demo, admin, editor, contributor, braga, faro, group, belongs
):
    public, managed = tour.prepare(editor, contributor)
    ours, theirs = stock(braga, "Braga", contributor), stock(faro, "Faro", contributor)
    (own, twin, *_), (other, *_) = ours, theirs
    between = braga.editor.relate(own, "isAssociatedWith", other)["identifier"]
    admin.post("harvestSources", SOURCE | {"institution": braga.identifier})
    if group != ANONYMOUS:
        member(app, admin, "caller", braga.identifier if belongs else "", group)
    planted = ours | theirs | {between: "shared link", braga.identifier: "Braga"}
    crawl = Crawl(Surfer(app, None if group == ANONYMOUS else "caller"), planted)
    merges = [f"/id/{own}/merge?duplicate={one}" for one in (twin, other)]
    crawl.follow([f"/id/{own}", f"/id/{other}", *merges, *public, *managed])
    crawl.press()
    assert crawl.refused == []
    assert len(crawl.seen) > len(public)
    assert crawl.presses or group in (ANONYMOUS, "readers")
