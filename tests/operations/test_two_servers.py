"""Two servers on one PostgreSQL agree on everything."""

import re
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests import running
from tests.clients import ENTITIES, record
from tests.databases import PASSWORD

JSON = {"Accept": "application/json"}


@pytest.fixture(scope="module")
def sites(databases):
    settings = databases.fresh("postgresql")
    with running.server(settings) as one, running.server(settings) as other:
        yield one.url, other.url


def call(site, method, path, user="admin", **options):
    options = {"auth": (user, PASSWORD), "headers": JSON} | options
    return requests.request(method, f"{site}/core/rest/{path}", **options)


def test_a_sign_in_holds_on_both_and_ends_on_both(sites):
    def send(site, path, **fields):
        token = re.search(
            r'name="csrf_token" value="([^"]+)', browser.get(f"{sites[0]}{page}").text
        )
        return browser.post(f"{site}{path}", {"csrf_token": token[1], **fields})

    browser, page = requests.Session(), "/account/sign-in"
    send(sites[1], page, name="reviewer", password=PASSWORD)
    cookies, page = browser.cookies.get_dict(), "/account"
    assert [
        requests.get(f"{site}/core/rest/proposals", cookies=cookies).status_code for site in sites
    ] == [200, 200]
    send(sites[1], "/account/sign-out")
    assert requests.get(f"{sites[0]}/core/rest/proposals", cookies=cookies).status_code == 401


def test_tokens_and_permissions_are_revoked_on_both(sites):
    token = call(sites[0], "POST", "tokens", "contributor", json={"name": "portal"}).json()
    bearer = {"auth": None, "headers": {"Authorization": f"Bearer {token['token']}"}}

    def statuses(**credentials):
        return {call(site, "GET", "proposals", **credentials).status_code for site in sites * 4}

    assert statuses(**bearer) == statuses(user="contributor") == {200}
    call(sites[1], "DELETE", f"tokens/{token['id']}", "contributor").raise_for_status()
    assert statuses(**bearer) == {401}
    call(sites[0], "PUT", "users/contributor", json={"groups": ["readers"]}).raise_for_status()
    assert statuses(user="contributor") == {403}


def test_failed_sign_ins_count_together(sites):
    found = [
        call(site, "GET", "records", auth=("reader", "wrong")).status_code for site in sites * 6
    ]
    assert found == [401] * 10 + [429] * 2


def test_imports_retries_and_the_change_feed(sites):
    def create(number):
        headers = JSON | {"Idempotency-Key": str(number // 2)}
        body = record(f"Nome {number // 2}")
        return call(sites[number % 2], "POST", ENTITIES, json=body, headers=headers).status_code

    table = "Name,Id\n" + "".join(f"Linha {n},{n}\n" for n in range(300))
    job = call(sites[0], "POST", "imports?name=a.csv", data=table).json()["id"]
    running.wait_until(
        lambda: call(sites[1], "GET", f"imports/{job}").json()["state"] == "previewed"
    )
    with ThreadPoolExecutor(4) as pool:
        created = pool.map(create, range(40))
        call(sites[1], "POST", f"imports/{job}/load").raise_for_status()
        assert set(created) == {201}
    running.wait_until(lambda: call(sites[0], "GET", f"imports/{job}").json()["state"] == "loaded")
    one, other = (
        call(site, "GET", "changes?maximumRecords=1000").json()["records"] for site in sites
    )
    assert len({change["identifier"] for change in one}) == len(one) == 320
    assert [change["identifier"] for change in other] == [change["identifier"] for change in one]
    assert {call(site, "GET", "records?query=name=linha").json()["total"] for site in sites} == {
        300
    }
