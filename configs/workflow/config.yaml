# A text file that names the inputs, one a line: files, or folders.
files: files.txt
archive: all.slp
# Whether a sample is named by its file or by its folder, and whether each file in a tar or zip is a sample.
name_by: file
members: false
# Shards and partial merges go here, and are removed once they are used.
work: slpack-work
# Lines of the list in a shard, and archives in a merge. Related files should be neighbours in the list.
shard_size: 64
fan_in: 4
# For each job, unless --set-resources, --set-threads or a profile says otherwise. slpack needs at least 42 MB.
memory_mb: 2048
threads: 2
slpack: slpack
