"""The console on a practice shift. The live console imports none of this."""
