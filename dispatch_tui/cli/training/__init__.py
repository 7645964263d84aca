"""The subcommands for practice shifts."""
