"""The course as a static site: `python -m lib.course.site` writes build/site."""
