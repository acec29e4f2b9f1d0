"""`tcon bench`: the cost of checking, as speed ratios to runs that check nothing."""
