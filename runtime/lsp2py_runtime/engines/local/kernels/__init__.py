"""The search loops. They know no model, only the tables of `state.py`.

Only the process that compiles them imports this package, since it needs Numba.
"""
