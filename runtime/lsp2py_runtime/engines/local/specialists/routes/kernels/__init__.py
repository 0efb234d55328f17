"""Slack induction by string removals (SISR), after Christiaens and Vanden Berghe (2020)."""
