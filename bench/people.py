"""Seeded Portuguese people, whose names are as unevenly spread as real ones."""

import random
from collections.abc import Iterator
from itertools import accumulate, product
from pathlib import Path

from fnaa.formats.ardi.writing import to_xml
from fnaa.model.elements import Document

_GIVEN = """José António Manuel João Francisco Maria Joaquim Luís Pedro Ana Domingos Bernardo Diogo
Miguel Inácio Caetano Carlos Sebastião Tomás Jerónimo Isabel Teresa Alexandre Paulo Bento Gaspar
Filipe Henrique Joana Catarina Fernando Simão Vicente Álvaro Rodrigo Nuno Duarte Afonso Jorge"""
_FAMILY = """Silva Pereira Costa Sousa Carvalho Ferreira Almeida Oliveira Santos Ribeiro Rodrigues
Pinto Gomes Fonseca Teixeira Martins Lopes Correia Cunha Azevedo Vasconcelos Coelho Castro Araújo
Magalhães Melo Machado Abreu Cardoso Andrade Monteiro Vieira Barbosa Figueiredo Mendes Nunes Faria
Freitas Gonçalves Moreira Brito Rocha Lima Mesquita Queirós Sampaio Tavares Amaral Botelho"""
_SYLLABLES = """ba be bra ca car cha co da fa fer ga gou la lei ma men mo na pa pi quin ra ro sa sal
ta tor va vi za"""
_ENDINGS = "des l nha res ira lho ço to no ga do sa ros gueira"
_POSTS = "juiz escrivão tabelião provedor corregedor vereador ouvidor cónego capitão mercador"
_PLACES = "Lisboa Porto Coimbra Braga Évora Faro Viseu Guarda Lamego Tomar Goa Baía Luanda Funchal"


class _Zipf:
    """The commonest word is in about one name in ten; the rarest in one or two in 100,000."""

    def __init__(self, common: str, size: int, chance: random.Random) -> None:
        syllables = _SYLLABLES.split()
        made = ["".join(parts).title() for parts in product(syllables, syllables, _ENDINGS.split())]
        self.words = common.split() + chance.sample(made, size)
        self.weights = list(accumulate(1 / (rank + 5) ** 1.1 for rank in range(len(self.words))))
        self.chance = chance

    def pick(self, count: int) -> list[str]:
        return self.chance.choices(self.words, cum_weights=self.weights, k=count)


def people(count: int, seed: int = 1) -> Iterator[Document]:
    chance = random.Random(seed)
    given, family = _Zipf(_GIVEN, 800, chance), _Zipf(_FAMILY, 12_000, chance)
    posts, places = _POSTS.split(), _PLACES.split()
    for number in range(count):
        first, last = given.pick(chance.choice((1, 1, 2))), family.pick(chance.choice((1, 2, 2, 3)))
        born = chance.randint(1450, 1940)
        died = born + chance.randint(20, 90)
        rest = " ".join([*first, *last[:-1]]) + chance.choice(("", " de"))
        history = f"Foi {chance.choice(posts)} em {chance.choice(places)} a partir de {born + 20}."
        yield {
            "entityType": "person",
            "authorizedFormsOfName": [{"value": f"{last[-1]}, {rest}"}],
            **(
                {"otherFormsOfName": [{"value": f"{first[0]} {last[0]}"}]}
                if number % 4 == 0
                else {}
            ),
            "otherIdentifiers": [{"value": f"B{number}"}],
            "datesOfExistence": [{"value": f"{born}-{died}"}],
            "history": [{"value": history}],
        }


def write(folder: Path, count: int) -> Path:
    """One `<records>` file, which both FNAA and Zebra read."""
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "people.xml").open("w", encoding="utf-8") as file:
        file.write("<records>\n")
        file.writelines(to_xml("producingEntities", person) + "\n" for person in people(count))
        file.write("</records>\n")
    return folder
