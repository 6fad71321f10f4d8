"""Re-exports what the window uses of the engine beyond its public names.

These modules are internal, and may change in any release. They define nothing. The window imports `tables`, `scenarios`
and `plans` at launch, so those must load no solver and no Excel library.
"""
