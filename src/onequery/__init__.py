"""Factor integers with one quantum query, and see what that query costs."""
