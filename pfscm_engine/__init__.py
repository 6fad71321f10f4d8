"""Plan a phosphorus fertilizer supply chain."""
