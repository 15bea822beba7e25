"""XLSX, XLS and ODS, with the text that a person saw in each cell."""
