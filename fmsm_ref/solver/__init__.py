"""A solver under test: loading it, calling it, reading its answer, and what it promises."""

SUMMARY = "fmsm audit"
"""The pytest property under which an audit or a proof that passes leaves its summary."""
