"""What depends on the machine: files that appear whole, locks, memory, disk and locale."""
