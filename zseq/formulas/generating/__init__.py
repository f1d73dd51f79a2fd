"""Generating functions, and the equations that they satisfy."""
