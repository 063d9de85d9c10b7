"""The ASHRAE sizing equation, its temperature penalties, and Paul's borehole resistance."""
