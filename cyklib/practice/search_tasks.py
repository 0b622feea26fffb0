"""Programs for the lesson."""

from cyklib.practice.task import Task

TASKS: dict[str, Task] = {}
