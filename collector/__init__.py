"""How samples come in from devices."""
