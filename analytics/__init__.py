"""What the numbers mean. No I/O and no clock: time is an argument."""
