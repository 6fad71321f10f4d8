"""How a plan stands up to bad luck: outages one at a time, and drawn futures."""
