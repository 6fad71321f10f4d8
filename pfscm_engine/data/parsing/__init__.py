"""Names, numbers, units and months as people write them. Reading, typing and pasting share these rules."""
