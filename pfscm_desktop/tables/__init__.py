"""The spreadsheet-like grid and its models."""
