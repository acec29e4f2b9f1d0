"""What a panel makes of its pins. These predict nothing, so they hold under any input."""
