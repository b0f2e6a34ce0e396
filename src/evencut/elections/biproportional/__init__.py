"""The seat matrix that meets both district and party totals.

Cell (i, j) has the quotient ``votes / (district divisor * party divisor)``, and a matrix is right
if some divisors round every quotient to its seats. It is a minimum-cost flow, found in steps:

- ``scaling`` scales rows and columns in turn, which gets close and may stall. It then moves the
  remaining seats along best paths, which always ends.
- ``solve`` runs that in floats, and then in ever longer decimals, until it can prove the matrix
  exactly right and find its ties. It also says why no matrix exists.

``seat_matrix`` poses the problem and applies the tie rule, and ``divisors`` picks short divisors.
In graphs, the districts are nodes 0, 1, ... and the parties follow them.
"""
