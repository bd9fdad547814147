"""What everything else stands on: errors, units, size limits, safe files and escaping."""
