"""One module or package a format: bytes to model, model to bytes. No database."""
