"""Apportionment of a Dask array or Series."""
