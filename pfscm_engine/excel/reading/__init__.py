"""The steps from a sheet's grid to a table of the network."""
