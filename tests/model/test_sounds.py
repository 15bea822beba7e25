import pytest

from fnaa.model.sounds import sound_alike
from fnaa.model.words import fold

# Model-labelled.
ALIKE = """
Raphael/Rafael Matheus/Mateus Matheos/Mateus Bartholomeu/Bartolomeu Nicolao/Nicolau Sylva/Silva
Joachim/Joaquim Paschoal/Pascoal Christina/Cristina Catharina/Catarina Hyacintho/Jacinto
Ignez/Inês Deniz/Dinis Egreja/Igreja Felipe/Filipe Emmanuel/Emanuel Gouvea/Gouveia Goes/Góis
Paes/Pais Camoens/Camões Magalhaens/Magalhães Estevam/Estêvão Covilhan/Covilhã Sebastiam/Sebastião
Escriptura/Escritura Prompto/Pronto Districto/Distrito Acção/Ação Recepção/Receção Funcção/Função
Sciencias/Ciências Nascimento/Nacimento Gymnasio/Ginásio Augmento/Aumento Psalmo/Salmo
Hespanha/Espanha Spinola/Espínola Henrrique/Henrique Fonsequa/Fonseca Quatorze/Catorze
Cincoenta/Cinquenta Thesoiro/Tesouro Teyxeyra/Teixeira Pexoto/Peixoto Calixto/Calisto
Wenceslau/Venceslau Judith/Judite Nazareth/Nazaré Jacob/Jacó Isaac/Isaque Aluaro/Álvaro
Affonço/Afonso Conceyção/Conceição Saa/Sá Brazil/Brasil Collegio/Colégio Chimica/Química
Theotonio/Teotónio Geronymo/Jerónimo Sancta/Santa Mendoça/Mendossa Vianna/Viana Soarez/Soares
Thiago/Tiago Helena/Elena Ruy/Rui Jozé/José Monarchia/Monarquia Guaspar/Gaspar Bragansa/Bragança
Sampayo/Sampaio Mattozo/Matoso Annunciação/Anunciação Fructuoso/Frutuoso Octavio/Otávio
""".split()  # noqa: SIM905
APART = """
Mário/Maria Francisco/Francisca Luís/Luísa João/Joana Melo/Mila Couto/Souto Moura/Mora Caro/Carro
Pena/Penha Vale/Valha Gama/Goma Dias/Deus Reis/Rios Lopes/Lapa Ramos/Remos Bento/Vento Serra/Sara
Pires/Peres Nuno/Nino Gomes/Gamas Faria/Faro Tomás/Tomé Vaz/Voz Mendes/Mendo Rego/Rijo Guerra/Gera
Leal/Leão Pais/Paz Vasco/Vaso Lobo/Lopo Simão/Simões Chaves/Sabes Marta/Mata Alves/Alvares
""".split()  # noqa: SIM905


def alike(first, second):
    return sound_alike(fold(first), fold(second))


def test_spellings_of_one_name_sound_alike():
    assert [pair for pair in ALIKE if not alike(*pair.split("/"))] == []


def test_different_names_stay_apart():
    assert [pair for pair in APART if alike(*pair.split("/"))] == []


@pytest.mark.parametrize("word", ["h", "1755", "сталин", "c" + "acha" * 20])
def test_any_word_sounds_like_itself(word):
    assert sound_alike(word, word)
