"""From a closed model to the simplified problem that both engines solve."""
