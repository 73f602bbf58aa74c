"""Lesson 3's pictures of Oakland's wharf. The checks of its steps are in `solver`."""
