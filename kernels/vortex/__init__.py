"""A thin plate in its exact position, as a lattice of vortices that sheds a free wake.

The chord and the stream are 1, x runs downstream and y up, and circulation is positive clockwise.
Loads are over ½ρU0²S, with the signs of the foil. The flow stays attached at the leading edge.
"""
