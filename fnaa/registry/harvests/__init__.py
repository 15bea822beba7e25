"""Keeping the registry up to date from catalogues that publish by OAI-PMH."""
