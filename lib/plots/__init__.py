"""One look for every figure. `style` holds it; the other modules draw for the lessons."""
