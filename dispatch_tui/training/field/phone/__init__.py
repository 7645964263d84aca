"""Callers who must be questioned."""
