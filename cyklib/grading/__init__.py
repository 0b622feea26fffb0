"""Releasing and grading notebooks. The commands are public; these modules are not."""
