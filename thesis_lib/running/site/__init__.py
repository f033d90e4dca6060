"""The report: a static site that needs no network."""
