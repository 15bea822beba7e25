"""Small finding aids, and the trees that they load as."""

UNITS = "externalResources"


def unit(title, *parts, id="", code="", level="series", more=""):
    attribute = f' id="{id}"' if id else ""
    return f'<c{attribute} level="{level}">{_did(title, code, more)}{"".join(parts)}</c>'


def ead(title, *parts, id="1", agency="", code="", level="fonds", more="", audience="external"):
    attribute = f' mainagencycode="{agency}"' if agency else ""
    return (
        f"<ead><eadheader><eadid{attribute}>{id}</eadid></eadheader>"
        f'<archdesc level="{level}" audience="{audience}">{_did(title, code, more)}'
        f"<dsc>{''.join(parts)}</dsc></archdesc></ead>"
    )


def _did(title, code, more):
    unitid = f"<unitid>{code}</unitid>" if code else ""
    return f"<did>{unitid}<unittitle>{title}</unittitle>{more}</did>"


def links(client, type_="isPartOfResource"):
    """Each as the names at its ends. One that has no record is in brackets."""
    found = client.get("relationships", type=type_, maximumRecords=100).json["records"]
    return sorted(
        tuple(one[f"{e}Name"] if e in one else f"[{one[f'{e}Name']}]" for e in ("domain", "range"))
        for one in found
    )


def warnings(outcomes):
    return [warning for outcome in outcomes for warning in outcome.warnings]


def report(client, upload):
    return client.get(f"imports/{upload['id']}/items").json["records"]
