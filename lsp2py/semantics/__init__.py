"""What is known of a module before it runs: its names, the kinds of its values, its effects."""
