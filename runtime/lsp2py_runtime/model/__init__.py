"""The expression graph, the operator table and the reference evaluator."""
