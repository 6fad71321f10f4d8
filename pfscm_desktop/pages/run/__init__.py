"""The Run page: what to aim for, how to solve, and how the run is going."""
