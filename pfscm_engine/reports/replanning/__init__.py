"""Planning the rest of the year around months that are already done."""
