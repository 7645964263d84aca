"""The subcommands that look after the database."""
