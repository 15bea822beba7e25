"""Our own XML and JSON. The name is that of the paper's schema, `ardi.xsd`."""
