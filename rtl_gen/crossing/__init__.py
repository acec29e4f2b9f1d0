"""Every clock-domain crossing is in one of these modules."""
