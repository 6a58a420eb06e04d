# shellcheck shell=bash
# shellcheck disable=SC2034  # read by submit and common.sh
# Your cluster's settings. This is the only file in this folder that needs editing.

# Where jobs run and who pays. Empty means SLURM's default. `submit` passes them to sbatch.
account=""
partition=""

# Environment modules to load, such as (openmpi hdf5).
modules=()

# The program and its settings. Empty means those that came with these scripts.
program=""
config=""

# How often a job may requeue itself at its time limit.
max_requeues=10

# For bit-identical results on unlike nodes: the oldest set among them (avx2, sse4 or baseline).
isa=auto
