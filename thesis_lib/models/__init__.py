"""Classifiers and selectors."""
