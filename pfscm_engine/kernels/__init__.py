"""The compiled loops behind the searches: repair, decoding, scoring and moves."""
