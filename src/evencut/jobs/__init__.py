"""Options as text and a source in, one report out: what the command and the page share."""
