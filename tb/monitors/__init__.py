"""From the harness's trace to what crossed each port."""
