"""The load benchmark. Run it with scripts/bench-load."""
