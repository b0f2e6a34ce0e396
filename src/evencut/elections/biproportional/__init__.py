"""The seat matrix that meets both district and party totals.

Cell (i, j) has the quotient ``votes / (district divisor * party divisor)``, and a matrix is right
if some divisors round every quotient to its seats. It is a minimum-cost flow, found in steps:

- ``start`` scales rows and columns in turn, which gets close and may stall;
- ``transfer`` moves the remaining seats along best paths, which always ends;
- ``proof`` shows the matrix to be exactly right and finds its ties, or asks for more digits;
- ``solve`` runs these in floats, then in ever longer decimals, until the proof holds.

``seat_matrix`` poses the problem and applies the tie rule, ``divisors`` picks short divisors, and
``blocked`` says why no matrix exists. In graphs, the districts are nodes 0, 1, ... and the parties
follow them.
"""
