"""The mode that explains one row by what would change its prediction."""
