"""Read-only views of the engine's reports."""
