"""One method over many groups: on several cores or machines, and resumable."""
