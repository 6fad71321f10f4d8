"""The Scenarios page: what if, what it would cost, and why."""
