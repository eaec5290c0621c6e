"""The mode that seeks the plane that one class's region fills, or leaves free."""
