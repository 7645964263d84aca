"""Timers, ladders and backup: what keeps an officer watched and helped."""
