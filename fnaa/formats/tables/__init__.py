"""CSV, tab-separated and XLSX tables, one for each kind and one for relationships."""
