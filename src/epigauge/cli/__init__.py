"""Options in, one library call, a table out.

Nothing here imports a numeric library until a command runs, so that `--help` is instant.
"""
