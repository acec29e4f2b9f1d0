"""A small build with the clock pattern and DE level that FULL does not have."""

from tb.catalog import small

OTHER_LEVELS = {
    "3-to-4-de-low": small("bypass", (32, 4), video={"clock_pattern": "3:4", "de_active": "low"})
}
