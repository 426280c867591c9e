"""How samples and alarms are kept: one SQLite file in the data folder."""
