"""What is being typed: the command line, the open form and the parked drafts."""
