"""The command line, and the one place that wires the other packages into a service."""
