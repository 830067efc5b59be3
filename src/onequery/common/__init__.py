"""What every layer shares: errors, input checks, files, reports and progress."""
