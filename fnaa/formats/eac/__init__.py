"""EAC-CPF 2010, the exchange format of ISAAR(CPF) authority records."""

from fnaa.formats.eac.reading import ROOTS, read

__all__ = ["ROOTS", "read"]
