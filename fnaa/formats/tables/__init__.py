"""CSV and tab-separated files and workbooks: our own tables, everyday ones and inventories."""
