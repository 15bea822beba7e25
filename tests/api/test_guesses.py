import io

from tests.portal.surfing import Surfer

PLAN = "Designação;Título;Descrição\nLicenciamento;Licença;De obras\n"


def test_the_api_says_what_was_guessed_and_takes_a_correction(editor):
    job = editor.post("imports", PLAN, 202, name="plano.csv").json
    assert (job["kind"], job["kindGuessed"]) == ("producingEntities", True)
    assert [column["guessed"] for column in job["columns"]] == [False, True, False]
    job = editor.post("imports/1/load", kind="functions", map="Título=-").json
    assert (job["kind"], job["kindGuessed"], job["counts"]["warnings"]) == ("functions", False, 0)
    assert editor.names(kind="functions") == ["Licenciamento"]


def test_so_does_the_portal(app, editor):
    surfer = Surfer(app, "editor", "pt").open("/imports")
    surfer.submit(file=(io.BytesIO(PLAN.encode()), "plano.csv"))
    marked = surfer.page.xpath("//label[span='suposição']/@for")
    assert (marked, "deixam em dúvida" in surfer.text) == (["kind", "column-1"], True)
    surfer.submit(kind="functions", task="preview").submit(task="load")
    assert editor.names(kind="functions") == ["Licenciamento"]
