"""Named lists of changes to a base network: reading, applying, describing and editing them."""
