"""Short forms that make or change a scenario."""
