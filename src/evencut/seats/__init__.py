"""One list of weights: methods, rules, ties, remainders, margins, batches and Dask."""
