"""Paints what `engine.picture` works out: the closing book, and the staged call. It serves the screen and the PDF."""
