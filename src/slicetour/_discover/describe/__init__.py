"""The last stage: count each feature on the whole table, and say what it is.

`appearance` gives its shape and whether it is hidden, `extent` where it is, `counting` its
rows, `findings` puts these together, and `notes` says what was sought.
"""
