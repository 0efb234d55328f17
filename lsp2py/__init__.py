"""Translate LSP programs to Python."""
