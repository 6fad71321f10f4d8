"""The open network with its undo stack, plans, workbook and recovery file."""
