# Rscript treedist.R TREES OUTPUT METRIC ROUNDS: writes all pairs' distances, and prints the seconds.
given <- commandArgs(TRUE)
trees <- ape::read.tree(given[1])
measure <- switch(given[3],
  cid = TreeDist::ClusteringInfoDistance,
  pid = TreeDist::PhylogeneticInfoDistance,
  ms = TreeDist::MatchingSplitDistance
)
invisible(measure(trees[1:3]))
seconds <- replicate(as.integer(given[4]), system.time(found <<- measure(trees))[["elapsed"]])
writeBin(as.double(found), given[2])
cat(median(seconds))
