"""The subcommands that read, print and export the record."""
