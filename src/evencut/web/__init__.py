"""The page in the browser: a form in, one job, its report out. Nothing here is public."""
