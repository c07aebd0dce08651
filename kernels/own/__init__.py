"""Users' formulas: traced into a graph, which is then compiled like any other program.

The graph is plain data and holds all that decides the values, helpers and constants included. So
it keys the machine code, it is the model's identity, and it is what travels to workers.
"""
