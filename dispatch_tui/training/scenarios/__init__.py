"""Where a practice shift's script comes from: bundled, written by a trainer, generated or replayed."""
