#!/bin/sh
# The veryfasttree wheel exists for x86-64 only; elsewhere FastTree must come from the system.
# Usage: ensure-fasttree.sh PYTHON
"$1" -c 'import importlib.util, sys; sys.exit(not importlib.util.find_spec("veryfasttree"))' && exit
command -v FastTree >/dev/null || command -v fasttree >/dev/null && exit
if [ "$(id -u)" = 0 ] && command -v apt-get >/dev/null; then
    apt-get update -qq && apt-get install -y -qq fasttree && exit
fi
echo "The workflow needs FastTree, which has no wheel for this machine. Install it with" >&2
echo "'sudo apt-get install fasttree' or 'conda install -c bioconda fasttree'." >&2
