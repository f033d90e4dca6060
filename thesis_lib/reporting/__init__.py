"""Plot style, tables and published values."""
