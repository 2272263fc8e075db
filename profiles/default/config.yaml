# Snakemake applies this profile by itself.
rerun-incomplete: true # a killed run resumes
nolock: true # the workflow holds its own lock, which a killed run does not leave behind
scheduler: greedy # the default starts an ILP solver whenever a job ends
