"""EAC-F 1.0, for functions. What it shares with EAC-CPF 3 is in `eac_cpf`."""
