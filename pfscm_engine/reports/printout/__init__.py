"""The report for a manager, as plain text and numbers. The window lays it out, and a workbook's cover starts it."""
