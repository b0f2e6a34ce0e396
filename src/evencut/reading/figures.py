"""Moved to ``evencut.reading.detect.number_format``."""  # OLD NAME

from evencut.reading.detect.number_format import COMMA, parse_mark  # OLD NAME

__all__ = ["COMMA", "parse_mark"]  # OLD NAME
