"""What AtoM writes into its EAC-CPF, and does not mean as the standard does."""

from fnaa.formats.eac_cpf.parts import EacTracker
from fnaa.formats.safe_xml import Node, local_name
from fnaa.formats.xml_tracking import children


def is_from_atom(xml: EacTracker, control: Node | None) -> bool:
    """It declares its levels of detail with a link to its own manual."""
    texts = ("".join(node.itertext()) for node in children(control, "localTypeDeclaration"))
    return xml.corrects and any("ica-atom.org/doc/" in text for text in texts)


def is_stand_in(xml: EacTracker, rules: str) -> bool:
    """It has one abbreviation for the rules of description, whichever they are, or if none."""
    return xml.corrects and rules == "conventionDeclaration"


def repeats_a_function(xml: EacTracker, node: Node) -> bool:
    """It gives its one field of functions again, as an occupation that has only a note."""
    if not xml.corrects or local_name(node) != "occupation" or children(node, "term"):
        return False
    words = xml.note(node).split()
    functions = children(node.getparent(), "function")
    return any(xml.texts(function, "term").split() == words for function in functions)
