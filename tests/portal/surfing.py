"""A browser with no JavaScript, for tests that need no real one."""

import re

from lxml import html
from werkzeug.datastructures import MultiDict

from tests.databases import PASSWORD


class Surfer:
    def __init__(self, app, user=None, language="en"):
        self.http = app.test_client()
        self.headers = {"Accept": "text/html,*/*;q=0.8", "Accept-Language": language}
        if user:
            self.open("/account/sign-in").submit(name=user, password=PASSWORD)

    def open(self, address, data=None, status=200, **headers):
        method = "GET" if data is None else "POST"
        self.response = self.http.open(
            address, method=method, data=data, headers=self.headers | headers, follow_redirects=True
        )
        self.page = html.fromstring(self.response.text)
        self.text = " ".join(self.page.find(".//main").text_content().split())
        assert self.response.status_code == status, self.text
        return self

    @property
    def address(self):
        return self.response.request.full_path.rstrip("?")

    def fields(self, form):
        """As a browser sends them."""
        sent = MultiDict()
        for name, value in form.form_values():
            if form.xpath(".//textarea[@name=$name]", name=name):
                value = re.sub(r"\r\n?|\n", "\r\n", value.removeprefix("\n"))
            elif not form.xpath(".//input[@name=$name][@type='hidden']", name=name):
                value = re.sub(r"[\r\n]", "", value)
            sent.add(name, value)
        return sent

    def submit(self, changes=None, status=200, form=0, **more):
        chosen = self.page.xpath("//main//form[@method='post']")[form]
        sent = self.fields(chosen)
        for name, value in {**(changes or {}), **more}.items():
            sent.setlist(name, value if isinstance(value, list) else [value])
        return self.open(chosen.get("action") or self.address, sent.to_dict(flat=False), status)
