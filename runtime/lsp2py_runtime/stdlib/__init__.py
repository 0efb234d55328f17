"""LSP's built-in modules and global functions."""
