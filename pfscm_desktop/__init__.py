"""The PFSCM window."""
