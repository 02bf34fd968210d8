"""The measure, through the tone map."""

from ifsrender.rendering.styles.look import Look


class Density(Look):
    is_toned = True


LOOK = Density
