"""What the API and the portal share: the registry, the caller and addresses."""
