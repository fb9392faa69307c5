# A text file that names the inputs, one a line.
files: files.txt
archive: all.slp
# Shards and partial merges go here, and are removed once they are used.
work: slpack-work
# Files in a shard, and archives in a merge. Related files should be neighbours in the list.
shard_size: 64
fan_in: 4
# For each job. slpack stays inside the memory, so the scheduler is told the same figure.
memory_mb: 2048
threads: 2
slpack: slpack
