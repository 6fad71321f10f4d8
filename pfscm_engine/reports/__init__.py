"""A plan, its figures, the rules that it breaks and its explanations."""
