"""The subcommands for standing by: following the main CAD, the drill, and a made-up feed."""
