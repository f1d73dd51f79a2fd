"""Recurrence matrices: their structure, reduction, solutions and solution matrices."""
