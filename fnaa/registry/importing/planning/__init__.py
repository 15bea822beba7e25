"""Step one: working out what items would change, as the acting user and with no write lock.

Each planner takes a connection to read from, the run and some items, and gives plans.
"""
