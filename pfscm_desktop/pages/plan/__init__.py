"""The Plan page: a plan at a glance, and in every detail."""
