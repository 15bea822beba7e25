def test_a_similar_phrase_after_many_particles(editor, visitor):
    """Trying the phrase again from each of them would take hours."""
    editor.create("Livro", history="escrivão " + "de " * 100_000 + "notas, fundo da régio")
    assert visitor.names(q='"fundo régio"', similar="true") == ["Livro"]
    assert visitor.names(q='"régio escrivão"', similar="true") == []
