"""Linked data: RiC-O 1.1 and CIDOC CRM 7.1."""
