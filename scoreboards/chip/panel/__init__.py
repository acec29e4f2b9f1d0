"""Protocol checks on the panel's pins. They use no model, so they hold under any input."""
