"""The one way to ask a model: what it says of itself, the tables that it takes, and how its answers are read."""
