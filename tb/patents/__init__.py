"""An ordinary cocotb test of each patent, on Icarus. Start reading here; `make` runs them."""

# How `tcon patents` and its cocotb module talk.
JOB_FILE = "job.pickle"
RESULT_FILE = "scoreboard.pickle"
