"""Many runs at once, on this computer or a cluster, with every finished one kept on disk."""
