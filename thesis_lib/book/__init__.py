"""The report as a book: its sources are written from the outputs, and Sphinx builds them."""
