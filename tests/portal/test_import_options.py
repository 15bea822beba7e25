"""The upload form's options for a file that comes again."""

import io

from tests.finding_aids import ead, unit
from tests.imports import load
from tests.portal.surfing import Surfer


def upload(app, text, **options):
    file = (io.BytesIO(text.encode()), "aid.xml")
    return Surfer(app, "editor").open("/imports").submit(file=file, **options)


def test_the_tick_prunes_and_can_be_taken_back(app, registry, editor):
    load(registry, ead("Câmara", unit("Atas"), unit("Contas")))
    page = upload(app, ead("Câmara", unit("Atas")), prune="1")
    assert "It is moved to the recycle bin" in page.text
    assert "It stays" in page.submit(task="preview", prune=[]).text
    page.submit(task="preview", prune="1").submit(task="load")
    assert editor.names() == ["Atas", "Câmara"]


def test_the_judgement_is_shown_in_portuguese_and_can_be_overruled(app, registry, editor):
    load(registry, ead("Câmara"))
    page = upload(app, ead("Cabido"))
    assert "é outra fonte" in Surfer(app, "editor", "pt").open(page.address).text
    page.submit(task="preview", source="same").submit(task="load")
    assert editor.names() == ["Cabido"]
