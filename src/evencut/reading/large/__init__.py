"""Large files: long CSV and Parquet through PyArrow, and memory-mapped NumPy arrays.

These modules only vouch, a block at a time, for cells that are plainly ordinary. Every other
cell goes to the code that reads small files, so the answers and the errors are the same.
"""
