"""Exports into the company's own workbook: a copy of it, with our sheets refreshed."""
