"""Alarms: what to watch, when a condition holds, and the life of each alarm."""
