"""`tcon bench`: what checking costs, as ratios to runs that check nothing."""
