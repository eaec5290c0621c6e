"""The rows as the search sees them.

`table` puts them in random order and undoes rounding (`ties`) and heaping (`evening`). `dependence` says which rows
belong together. `subspace` is some of their columns, sphered, and is what the later stages work in.
"""
