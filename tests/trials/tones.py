"""Each program's tone mapping, filters and backgrounds."""

from tests.flames import FRACTORIUM, JWILDFIRE, flame_of_look, trial, with_settings

_STRAIGHT = "0 0 .25 .25 .5 .5 .75 .75 1 1"
_CURVES = {
    "overall_curve": "0 0 .25 .1 .5 .55 .7 .9 1 1",
    "red_curve": "0 .1 .3 .6 .5 .7 .8 .8 1 .9",
    "green_curve": _STRAIGHT,
    "blue_curve": "0 0 .4 .1 .5 .3 .75 .75 1 1",
}
_GROUND = {f"background_{each}": ".6 .7 .9" for each in ("ul", "ur", "ll", "lr", "cc")}


def _mixer(mode, **curves):
    settings = {"mixer_mode": mode, "gamma": 2}
    for letters, heights in curves.items():
        settings[f"mixer_{letters}_curve_point_count"] = len(heights)
        settings[f"mixer_{letters}_curve_interpolation"] = "SPLINE"
        for number, height in enumerate(heights):
            settings[f"mixer_{letters}_curve_x{number}"] = number * 25600 // (len(heights) - 1)
            settings[f"mixer_{letters}_curve_y{number}"] = height * 25600
    return settings


_LOOKS = {
    FRACTORIUM: {
        "defaults": {},
        "bright": {"brightness": 30, "gamma": 2, "contrast": 0.2},
        "highlights": {"brightness": 30, "gamma": 2, "highlight_power": -0.5, "vibrancy": 1.2},
        "k2": {"logscale_k2": 0.002, "supersample": 2, "gamma": 2},
        "flat": {"gamma": 9994, "gamma_threshold": 0, "estimator_radius": 0, "filter": 0},
        "unfiltered": {"supersample": 3, "filter": 0, "estimator_radius": 0},
        "estimator": {"supersample": 2, "estimator_radius": 14, "estimator_minimum": 3},
        "curves": _CURVES | {"background": ".1 .2 .3"},
        "old-curves": {"curves": "0 0 1 .3 .1 1 .6 .7 1 1 1 1 " * 4},
    },
    JWILDFIRE: {
        "defaults": {},
        "turned": {"rotate": 125, "gamma": 1.5},
        "white": {"white_level": 120, "contrast": 0.3, "balancing_red": 1.6, "gamma": 2},
        "vibrancy": {"vibrancy": 0.3, "gamma_threshold": 0.3, "balancing_green": 0.5},
        "glow": {"low_density_brightness": 30, "brightness": 1},
        "gloom": {"low_density_brightness": -30},
        "saturation": {"saturation": 0.6},
        "ground": _GROUND | {"background_type": "GRADIENT_2X2_C", "fg_opacity": 0.5},
        "antialias": {"antialias_amount": 0.9, "antialias_radius": 1.2},
        "unfiltered": {"filter": 0, "antialias_amount": 0},
        "mitchell": {"filter": 1, "filter_kernel": "MITCHELL"},
        "gaussian": {"filter": 2.2, "filter_kernel": "GAUSSIAN"},
        "sinepow": {"filter": 1.5, "filter_kernel": "SINEPOW10", "oversample": 2, "gamma": 2},
        "mixer-brightness": _mixer("BRIGHTNESS", rr=[0, 0.6, 0.3, 1]),
        "mixer-full": _mixer("FULL", rr=[1, 0.2, 0], gb=[0, 0.1, 0.8, 1], br=[0, -0.3, 0]),
        "oversample": {"oversample": 3, "gamma": 2},
    },
}
_FLAME = with_settings(flame_of_look(), background="0 0 0")
TRIALS = [
    trial(name, program, with_settings(_FLAME, **settings))
    for program, looks in _LOOKS.items()
    for name, settings in looks.items()
]
