"""Splits, shuffles, metrics, intervals and the scores table."""
