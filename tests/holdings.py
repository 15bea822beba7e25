"""Small finding aids, packages and lists of functions."""

PACKAGE = "96d3eaae-0000-4682-9ffd-139d2f67bc00"
FILE = "11111111-2222-4333-8444-555555555555"


def unit(title, *parts, level="file", dates="", extent="", more="", tag="c", attributes=""):
    did = f"<unittitle>{title}</unittitle>{dates and f'<unitdate>{dates}</unitdate>'}"
    did += extent and f"<physdesc><extent>{extent}</extent></physdesc>"
    below = f"<dsc>{''.join(parts)}</dsc>" if tag == "archdesc" else "".join(parts)
    return f'<{tag} level="{level}" {attributes}><did>{did}{more}</did>{below}</{tag}>'


def ead(title, *parts, eadid="PT-ADB-0001", **top):
    archdesc = unit(title, *parts, **{"level": "fonds"} | top, tag="archdesc")
    return f"<ead><eadheader><eadid>{eadid}</eadid></eadheader>{archdesc}</ead>"


def creator(name, identifier=""):
    return f'<origination><persname authfilenumber="{identifier}">{name}</persname></origination>'


NOTARY = ead(
    "Cartório de Bento Vaz",
    unit(
        "Notas para escrituras",
        unit("Livro 2", dates="1710-1720", extent="1 livro"),
        unit("Livro 1", dates="1701-1709", extent="2 livros"),
        level="series",
    ),
    unit("Testamentos", level="series", dates="1730", extent="0,5 m.l."),
    more=creator("Bento Vaz", "PT-NOT-0007")
    + "<repository>Arquivo Distrital de Braga</repository>",
)


def mets(custom="", uuid=PACKAGE):
    return f"""<mets xmlns="http://www.loc.gov/METS/" xmlns:xlink="http://www.w3.org/1999/xlink">
<dmdSec ID="d1"><mdWrap MDTYPE="DC"><xmlData><dublincore xmlns="http://purl.org/dc/terms/">
<title>Retrato de grupo</title><date>1936</date><creator>Casa Pia de Lisboa</creator>
<rights>Domínio público</rights></dublincore></xmlData></mdWrap></dmdSec>
<dmdSec ID="d2"><mdWrap MDTYPE="OTHER"><xmlData>{custom}</xmlData></mdWrap></dmdSec>
<fileSec><fileGrp USE="original"><file ID="file-{FILE}"><FLocat xlink:href="objects/foto 1.tif"/>
</file></fileGrp><fileGrp USE="preservation"><file ID="copy"/></fileGrp></fileSec>
<structMap TYPE="physical"><div LABEL="fotos-{uuid}"><div LABEL="objects">
<div DMDID="d1 d2"><fptr FILEID="file-{FILE}"/></div></div></div></structMap></mets>"""


CLAV = [
    [
        {"codigo": "100", "nivel": 1, "estado": "A", "titulo": "ORDENAMENTO"},
        {"codigo": "100.10", "nivel": 2, "titulo": "Elaboração de diplomas"},
        {
            "codigo": "100.10.001",
            "nivel": 3,
            "titulo": "Produção de atos legislativos",
            "notasEx": [{"nota": "Petições"}],
            "donos": ["MJ", "AP"],
            "participantes": [{"id": "MJ", "interv": "iniciar"}, {"id": "AP"}],
            "legislacao": ["DL_4_2015", "Lei_9_1900"],
            "processosRelacionados": ["100.10.002"],
            "proRel": ["eAntecessorDe"],
            "pca": {"valores": 5.0, "formaContagem": "cessacaoVigencia"},
            "df": {"valor": "C", "justificacao": [{"tipo": "legal", "conteudo": "Art.º 1.º"}]},
        },
        {
            "codigo": "100.10.002",
            "nivel": 3,
            "titulo": "Publicação",
            "processosRelacionados": ["100.10.001"],
            "proRel": ["eSucessorDe"],
        },
    ],
    [
        {"sigla": "MJ", "estado": "Inativo", "designacao": "Mesa dos Juízes"},
        {"sigla": "MJ", "designacao": "Ministério da Justiça", "sioe": "07", "tipologias": ["AP"]},
        {"sigla": "NaT", "designacao": "NaT"},
    ],
    [{"tipo": "DL", "numero": "4_2015", "codigo": "DL_4_2015", "sumario": "Aprova o código"}],
    [{"codigo": "100.10.001", "termo": "Estado de sítio"}, {"codigo": "9", "termo": "Perdido"}],
    [{"sigla": "AP", "designacao": "Administração Pública"}],
]
