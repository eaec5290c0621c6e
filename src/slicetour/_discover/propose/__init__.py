"""The first stage: say where something might be. Nothing here decides.

`subsets` chooses the sets of columns. In each, `neighbours` measures the density, from which `mode_tree` proposes
grains and `voids` holes. `threads` follows a slender grain that has passed its test. `bands` looks along one direction,
and `flats` finds oblique directions worth looking along.
"""
