"""The order in which a panel is turned on and off."""
