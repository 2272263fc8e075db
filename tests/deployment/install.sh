#!/usr/bin/env bash
# Install reconbench into a clean environment outside the checkout, and there run the tutorial,
# the smoke preset and part of the standard in an empty folder, with the wheels' aligner and tree builder.
#
#   tests/deployment/install.sh [wheel] [git]
#
# `wheel` builds a wheel from the working tree; `git` installs the last commit from a git+file://
# URL. The default is both. Needs `make setup`.
set -euo pipefail

checkout=$(cd "$(dirname "$0")/../.." && pwd)
python=$checkout/.venv/bin/python
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset PYTHONPATH
(($#)) || set -- wheel git

# The system's commands, less MAFFT and FastTree if both have a wheel for this machine.
path=$PATH tools=
if "$python" -c 'import pymafft, veryfasttree' 2>/dev/null; then
  path=$work/bin tools=mafft-rs+veryfasttree
  mkdir "$path"
  ln -sf /usr/bin/* /bin/bash /bin/cat /bin/sh "$path"
  rm -f "$path"/{mafft,fasttree,FastTree}
fi

for route in "$@"; do
  case $route in
  wheel)
    # By way of the source distribution, so that a file missing from either shows.
    "$python" -m build --outdir "$work/dist" "$checkout" >"$work/build.log" 2>&1 ||
      { cat "$work/build.log" >&2 && exit 1; }
    package=$(echo "$work"/dist/*.whl)
    ;;
  git) package=git+file://$checkout ;;
  *) echo "usage: $0 [wheel] [git]" >&2 && exit 2 ;;
  esac

  environment=$work/$route/environment
  "$python" -m venv "$environment"
  "$environment/bin/pip" install --quiet --disable-pip-version-check "$package" snakemake
  mkdir "$work/$route/an empty folder"
  cd "$work/$route/an empty folder"
  PATH=$environment/bin:$path python "$checkout/tests/tutorial.py"
  PATH=$path "$environment/bin/reconbench" run --preset smoke
  grep -q "$tools" results/smoke/taxon_sampling/distances.tsv ||
    { echo "$route: the wheels' tools did not run" >&2 && exit 1; }
  for file in report.html claims.tsv provenance.json taxon_sampling/distances.tsv; do
    [[ -s results/smoke/$file ]] || { echo "$route: $file is missing" >&2 && exit 1; }
  done
  RECONBENCH_CACHE=$work/cache PATH=$path "$environment/bin/reconbench" run --preset standard \
    --config 'benchmark={dataset: standard_1/ghosts, dataset_families: 10}'
  grep -q treerecs results/standard/benchmark/summary.tsv ||
    { echo "$route: the standard's stored results are missing" >&2 && exit 1; }
  "$environment/bin/reconbench" init
  "$environment/bin/reconbench" run --configfile config.yaml --dry-run --quiet all
  echo "$route: installed, and the tutorial, the smoke preset and the standard ran."
done
