"""The short questions that some edits ask first."""
