"""UNIMARC authority records. The `marc` package reads and writes the files that hold them."""
