# Every seed, step size, tolerance, split and fold count, in one section for each lesson.
# A key that its lesson does not declare is an error. See docs/pipeline.md.
format_version: 1
