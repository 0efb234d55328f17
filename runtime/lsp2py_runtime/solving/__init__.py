"""Solving as a program sees it: the optimizer object, its parameters, and the log."""
