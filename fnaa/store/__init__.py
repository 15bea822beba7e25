"""Tables and SQL. Each function works inside the transaction that it is handed."""
