"""What a site is: its file, units of measure, tags and samples."""
