"""A second reading of the model, which shares no code with the solvers: what a solution costs, and what it breaks."""
