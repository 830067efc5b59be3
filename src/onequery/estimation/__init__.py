"""What a circuit costs: logical counts, physical estimates and comparisons."""
