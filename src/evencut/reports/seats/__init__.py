"""The reports of one list of weights: an apportionment, its margins, a comparison, a batch."""
