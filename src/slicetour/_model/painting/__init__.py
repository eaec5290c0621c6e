"""A model's answers on a plane, as pictures."""
