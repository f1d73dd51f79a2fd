"""Shapes, balls, histories and schedules: integers only, no field."""
