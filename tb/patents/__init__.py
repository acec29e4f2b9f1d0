"""A conventional cocotb test of each patent, on Icarus. Start reading here; `make` runs them."""

# Files exchanged between `tcon patents` and its cocotb module.
JOB_FILE = "job.pickle"
RESULT_FILE = "scoreboard.pickle"
