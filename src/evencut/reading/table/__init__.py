"""The table that was found, and the steps on it that the readers share."""
