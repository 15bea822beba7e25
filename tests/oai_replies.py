"""OAI-PMH replies, as a source would send them."""


def reply(*records):
    return (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<ListRecords>{''.join(records)}</ListRecords></OAI-PMH>"
    )


def under(header, metadata):
    return (
        f"<record><header><identifier>{header}</identifier></header>"
        f"<metadata>{metadata}</metadata></record>"
    )


def deleted(header):
    return f'<record><header status="deleted"><identifier>{header}</identifier></header></record>'


def dc(header, title, description="", identifier=""):
    fields = {"title": title, "description": description, "identifier": identifier}
    return under(
        header,
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/">'
        + "".join(f"<dc:{name}>{text}</dc:{name}>" for name, text in fields.items() if text)
        + "</oai_dc:dc>",
    )
