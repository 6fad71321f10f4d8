"""The editable, spreadsheet-like grid."""
