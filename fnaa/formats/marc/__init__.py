"""MARC 21 authority records, and what they share with UNIMARC: ISO 2709, XML, names and dates."""
