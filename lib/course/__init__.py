"""Running the course: lessons, slides, the site, assignments and grading."""
