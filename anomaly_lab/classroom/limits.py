"""The limits that bound the memory which classes can take. docs/serving.md states them."""

MAX_CLASSES = 50
MAX_STUDENTS = 200  # in one class
MAX_POLLS = 100  # questions that one class answers; one that is asked again counts again
LIFETIME_HOURS = 6
MAX_ADDRESS_LENGTH = 200
