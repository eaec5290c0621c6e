"""A model's inputs: which of them vary, the values that they can take, and where the others are held."""
