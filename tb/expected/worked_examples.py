"""Values computed independently of the code. The models and the Verilog must both give them."""

DUTY_OF_KNEE = {64: 26, 128: 56, 186: 128, 217: 179, 254: 253}

REGION_FEATURES = (30, 80, 128, 96, 170, 200, 30, 64, 97)
REGION_TARGETS = {
    "none": [128, 128, 191, 191, 255, 255, 128, 128, 191],
    "region": [128, 128, 191, 191, 191, 255, 128, 128, 191],
    "flag": [255, 255, 191, 191, 191, 255, 255, 255, 191],
}

# Targets, and the duties that they give in steps of four frames.
STEP_FRAMES = 4
STEPS = (
    ([255, 100, 100, 100, 100], [255, 217, 178, 139, 100]),
    ([200, 100, 100, 180, 180, 180, 180], [200, 175, 150, 157, 165, 172, 180]),
)

LEVELS_AT_179 = {16: 19, 64: 75, 128: 150, 208: 244, 217: 255}
LUMA_GAIN_AT_128 = (200, 100, 50), (255, 137, 69)

REFERENCES = {
    255: (956, 934, 831, 777, 697, 633, 605, 580, 444, 419, 391, 327, 247, 193, 90, 68),
    179: (956, 956, 956, 834, 722, 643, 609, 580, 444, 415, 381, 302, 190, 68, 68, 68),
}

# The default colour curve in 10-bit codes: grey, red, blue.
COLOR_CURVE = (
    (0, 0, 0),
    (80, 323, 317),
    (130, 524.9, 515.1),
    (160, 646, 634),
    (208, 837.6, 826.4),
    (240, 963.0, 957.0),
    (255, 1020, 1020),
)

# Grey levels in equal shares, and the range at a max_shift of 15.
OLED_RANGES = {(128,): (15, 240), (64, 192): (11, 244), (0, 255): (0, 255)}
