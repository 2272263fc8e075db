#!/usr/bin/env bash
# Run the smoke preset through a real one-node Slurm, and check it against a local run.
#
#   sudo tests/deployment/slurm.sh [TARGET]...
#
# Needs `make setup`, and Debian's slurm-wlm, munge and iproute2. The daemons have their own key,
# config and state in a temporary folder, and a network namespace that holds only loopback, so
# they cannot meet a Slurm that the machine belongs to.
set -euo pipefail

if [[ -z ${RECONBENCH_IN_NAMESPACE:-} ]]; then
  RECONBENCH_IN_NAMESPACE=1 exec unshare --mount --net --uts bash "$0" "$@"
fi
hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo # with 127.0.0.1 alone, glibc tells Slurm that there is no IPv4

reconbench=$(cd "$(dirname "$0")/../.." && pwd)/.venv/bin/reconbench
work=$(mktemp -d)
chmod 755 "$work" # munged wants its socket where all can reach it
daemons=()

finish() {
  status=$?
  scancel --user root 2>/dev/null || true
  kill "${daemons[@]}" 2>/dev/null || true
  wait
  if ((status)); then echo "Failed; logs are in $work" >&2; else rm -rf "$work"; fi
}

# The plugin drops SLURM_CONF inside jobs, so the config has to be in its usual place. Only
# this namespace sees the mount.
unset SLURM_CONF
mkdir "$work/etc" "$work/state" "$work/spool"
mount --bind "$work/etc" /etc/slurm
cat >"$work/etc/slurm.conf" <<CONF
ClusterName=reconbench
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
JobCompType=jobcomp/filetxt
JobCompLoc=$work/jobs.txt
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SlurmdParameters=config_overrides
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=8000
PartitionName=all Nodes=localhost Default=YES
CONF
trap finish EXIT

mungekey --create --keyfile "$work/munge.key"
munged --foreground --socket "$work/munge.socket" --key-file "$work/munge.key" \
  --pid-file "$work/munged.pid" --seed-file "$work/munged.seed" &>"$work/munged.log" &
daemons+=($!)
for _ in {1..30}; do [[ -S $work/munge.socket ]] && break || sleep 1; done
slurmctld -D &>"$work/slurmctld.log" &
daemons+=($!)
slurmd -D &>"$work/slurmd.log" &
daemons+=($!)
timeout 60 bash -c 'until [[ $(sinfo --noheader --format %T) == idle ]]; do sleep 1; done'

# There is no accounting database here, hence squeue and no account.
"$reconbench" run "$@" --preset smoke --directory "$work/cluster" --slurm --retries 0 \
  --slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 2 \
  --seconds-between-status-checks 2
"$reconbench" run "$@" --preset smoke --directory "$work/local" --quiet all

jobs=$(grep --count JobState=COMPLETED "$work/jobs.txt")
tables=0
for table in "$work"/local/results/smoke/*/{distances,trees,resolution}.tsv; do
  [[ -f $table ]] || continue
  cmp "$table" "$work/cluster/${table#"$work/local/"}"
  tables=$((tables + 1))
done
((tables > 0))
echo "$(sinfo --version) completed $jobs jobs; $tables tables are identical to a local run's."
