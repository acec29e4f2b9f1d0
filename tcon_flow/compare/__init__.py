"""`tcon compare`: what each backlight policy saves on one input, and what it costs."""
