"""The formats that are no tables, and how a file's format is recognised."""
