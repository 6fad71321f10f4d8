"""The parts of a saved network: its tables, their formats and their drop-downs."""
