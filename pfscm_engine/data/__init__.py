"""The tables as the planner typed them: their schema, parsing, checks, edits and scenarios."""
