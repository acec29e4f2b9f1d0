"""From the rig's trace to what crossed each port."""
