"""Many runs and their statistics: the paper's comparisons, tuning, and how a plan stands up to bad luck."""
