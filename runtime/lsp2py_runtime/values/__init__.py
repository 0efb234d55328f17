"""The plain values of LSP."""
