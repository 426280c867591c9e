"""How results go out: HTTP routes, reports and the dashboard."""
