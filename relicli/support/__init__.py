"""Errors, limits, the registry and other helpers. Imports nothing else of ours."""
