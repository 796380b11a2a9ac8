"""The `Survey` record, the readers that fill it, and the simulator."""
