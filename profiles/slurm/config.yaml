# snakemake --profile profiles/slurm, or reconbench run --slurm. Each rule states its own
# threads, memory and run time. docs/running.md says how to name an account or a partition.
executor: slurm
jobs: 100 # in the queue at once
latency-wait: 60 # seconds for a shared file system to show a job's output
retries: 1 # a node may fail
