"""The plans, comparison, sweep and kept months that are saved beside a network's workbook."""
