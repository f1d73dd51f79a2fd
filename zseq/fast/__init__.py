"""Stepping, jumping and streaming on plain lists. Everything here runs forward; backward is a mirror image."""
