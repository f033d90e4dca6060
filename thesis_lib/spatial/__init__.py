"""From channels to fewer channels."""
