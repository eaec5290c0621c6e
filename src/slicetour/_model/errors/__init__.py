"""Where a model's mistakes gather. `search` finds leads, and `narrowing` makes of each a rule in the table's words."""
