"""Words that people use for our keys, and that no check of spelling would find."""

# The key, the words for it, and what to write.
_SYNONYMS = [
    ("weight", "p prob probability probabilities chance w", "write weight"),
    ("rotate", "angle theta turn degrees rotation", "write rotate, in degrees"),
    ("translate", "shift offset move translation", "write translate: [x, y]"),
    ("scale", "ratio factor contraction size r s", "write scale"),
    ("scale", "reflect reflection mirror flip", "a negative scale reflects: write scale: [s, -s]"),
    ("center", "fixed fixed_point pivot about", "write center: [x, y]"),
    ("matrix", "shear skew slant", "write matrix: [[a, b], [c, d]]; [[1, k], [0, 1]] shears by k"),
    ("affine", "coefs coeffs coefficients", "write affine: [a, b, c, d, e, f]"),
    ("maps", "transforms transformations xforms functions", "write maps"),
    ("generators", "maps gens", "write generators"),
    ("size", "width height resolution", "write size: [width, height], in pixels"),
    ("samples", "iterations points", "write samples"),
    ("background", "bg", "write background"),
    ("palette", "colormap cmap colors", "write palette"),
]


def words_for(key: str) -> set[str]:
    return {key, *(word for own, words, _ in _SYNONYMS if own == key for word in words.split())}


def advice_for(word: str, known: list[str]) -> str | None:
    """If it is a word for one of the known keys."""
    fitting = (tip for key, words, tip in _SYNONYMS if key in known and word in words.split())
    return next(fitting, None)
