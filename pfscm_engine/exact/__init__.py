"""The bound, the exact finish, the least shortfall and marginal prices."""
