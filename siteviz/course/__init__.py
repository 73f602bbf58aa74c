"""A folder of lessons: listing them, checking them, and storing their outputs."""
