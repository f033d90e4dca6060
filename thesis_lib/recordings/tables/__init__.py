"""Recordings as text tables and workbooks: their columns, clocks and labels."""
