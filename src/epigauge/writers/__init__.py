"""Tables and charts to files: safe to open, and written whole or not at all."""
