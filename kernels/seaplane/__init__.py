"""Loads on symmetric hull sections in deep ideal fluid, and strip theory over them.

x runs outwards from the keel and y upwards from the calm level. Loads are for both halves of a
section, per unit length and per unit density.
"""
