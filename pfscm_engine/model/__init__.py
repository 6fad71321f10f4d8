"""The tables that a planner edits, their schema and checks, and the arrays built from them."""
