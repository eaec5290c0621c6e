"""The second stage: compare each candidate with its surroundings, and allow for the whole search.

Every test is a likelihood ratio of two counts (`likelihood`). They differ in what the second count is: `flanks` for
a band, `sides` for a hole, `foot` for a grain on a slope or a peak, `saddle` for a cluster, and `along` for a ball
among lumps. `confirm` chooses among them. With two tables, `two_samples` takes their place.
"""
