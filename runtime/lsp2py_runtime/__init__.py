"""What translated LSP programs import."""
