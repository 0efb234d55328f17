"""One module for each neighbourhood. `neighbourhoods.py` says which models get which.

A neighbourhood is an entry `propose(search)`. It changes decisions through `numbers.py` and
`collections.py`, and returns whether it changed any. The caller prices the move and may undo it.
"""
