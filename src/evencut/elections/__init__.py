"""Elections in many districts."""
