"""The routes under `/core/rest`, one module a resource."""
