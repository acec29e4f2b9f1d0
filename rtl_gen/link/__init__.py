"""The LVDS receiver and the input's framing."""
