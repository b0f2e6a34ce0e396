"""What one request may cost. docs/web.md states the same figures."""

from __future__ import annotations

UPLOAD = 20_000_000  # bytes, of the tables together
REQUEST = UPLOAD * 4 // 3 + 1_000_000  # the same in Base64, with the fields
FIELD = 10_000  # characters
DOWNLOAD = 200_000_000  # bytes
SECONDS = 10  # of work
MEMORY = 2 << 30  # bytes, where the system can hold a process to that
AT_ONCE = 6  # requests that are worked on
WAITING = 32  # requests that are being received or worked on
UPLOAD_SECONDS = 60

_USE_THE_COMMAND = "The evencut command has no such limit."
TOO_LARGE = f"The page takes at most {UPLOAD // 10**6} MB of data. {_USE_THE_COMMAND}"
TOO_LONG = f"The download would be larger than {DOWNLOAD // 10**6} MB. {_USE_THE_COMMAND}"
TOO_SLOW = f"This took more than {SECONDS} seconds, so it was stopped. {_USE_THE_COMMAND}"
TOO_MUCH_MEMORY = f"This needed too much memory, so it was stopped. {_USE_THE_COMMAND}"
BUSY = "The page is busy with other requests. Try again in a moment."
