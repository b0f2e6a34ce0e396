"""Cut sticks, apportion seats and divide cake: exactly, in linear time."""

from evencut.errors import EvencutError, InfeasibleError, InputError, TieError

__version__ = "0.1.0"

__all__ = ["EvencutError", "InfeasibleError", "InputError", "TieError"]
