"""The mode that shows a classifier's boundaries, or a regressor's surface, among its rows."""
