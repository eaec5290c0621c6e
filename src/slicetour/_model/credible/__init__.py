"""The mode that shows a posterior's credible region."""
