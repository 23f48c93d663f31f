"""The parts of bench/coverage.py: a module for each table, and what they share."""
