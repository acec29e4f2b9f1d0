"""What a user runs: command line, inputs, simulators, regression, reports and hand-off."""
