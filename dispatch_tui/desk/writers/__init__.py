"""The two ways in which a desk gets commands into the journal: directly, or holding them during a fault."""
