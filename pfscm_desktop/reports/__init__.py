"""Any report of the engine as a table or in a card with its chart."""
