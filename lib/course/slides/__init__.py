"""A reveal.js deck for each lesson, made from the slide marks on its executed cells."""

from lib.course.slides.build import build_slides

__all__ = ["build_slides"]
