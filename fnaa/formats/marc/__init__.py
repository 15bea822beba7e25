"""MARC 21 authority records, in XML and in ISO 2709."""
