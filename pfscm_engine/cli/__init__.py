"""The pfscm command, one file for each subcommand."""
