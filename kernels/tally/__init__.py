"""What the summary of a sweep needs from each block."""
