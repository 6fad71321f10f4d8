"""The network as arrays, which every solver and report works from."""
