"""The third stage: one finding for one thing.

`feature` puts each detection in the table's columns, so that those of different subsets can be compared, and `shape`
and `speck` say what it is like. `series` gathers regular bands, `distinct` drops repeats, `clusters` drops unions,
`removal` drops what only follows from others, `replication` drops what does not come again, and `columns` drops the
columns that a feature does not need. For two tables, `reweighting` takes their place.
"""
