"""The general search on schedules: it changes orders and modes, and the times follow.

One loop, in `kernels/chain.py`, applies an operator and has the evaluator price the result.
Edits and crossover work on an activity list, which is an order of all the tasks. Ruin and
recreate works on a disjunctive temporal network, which needs no notion of a task.
"""
