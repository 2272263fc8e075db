#!/bin/sh
# On a Mac with Apple silicon there is no veryfasttree wheel, so FastTree must come from the system.
# Usage: ensure-fasttree.sh PYTHON
"$1" -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("veryfasttree"))' && exit
command -v FastTree >/dev/null || command -v fasttree >/dev/null && exit
echo "The workflow needs FastTree, which has no wheel for this machine. Install it with" >&2
echo "'conda install -c bioconda fasttree' or 'brew install brewsci/bio/fasttree'." >&2
