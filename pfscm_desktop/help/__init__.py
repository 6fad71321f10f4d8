"""The manual, read from the Markdown pages that come with PFSCM."""
