"""The Run page: the weights, the method and the run's progress."""
