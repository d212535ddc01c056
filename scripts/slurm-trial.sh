#!/bin/bash
# Runs the batch scripts of docs/clusters.md, on small data, on a one-node Slurm of its own. A shard runs
# out of time and the training is requeued halfway, and the weights must still be those of an unbroken run.
# Needs root, and Debian's slurm-wlm and iproute2.
# The daemons get namespaces with only a loopback network, and end with the script.
set -euo pipefail
if [[ ${1-} != inside ]]; then
  exec unshare --net --uts --pid --fork --kill-child --mount-proc bash "$0" inside
fi
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'status=$?; ((status == 0)) || tail -n 20 "$work"/*.log "$work"/*.out; rm -rf "$work"' EXIT
cd "$work"
chmod 755 .
hostname localhost
ip link set lo up
# Slurm's name look-ups fail on a machine whose only address is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

mkdir bin state spool
# The last shard hangs once if the file `stall` is there, and all fail if `fail` is.
cat >bin/equiscatter <<END
#!/bin/bash
[[ -e fail ]] && exit 1
[[ \$* == *part-03.h5 ]] && mv stall stalled 2>/dev/null && exec sleep 100
exec $(printf '%q ' "$(command -v node)" "$root/dist/cli/main.js") "\$@"
END
# As on a site with several clusters.
cat >bin/sbatch <<END
#!/bin/bash
set -o pipefail
$(printf %q "$(command -v sbatch)") "\$@" | sed -E 's/^[0-9]+\$/&;trial/'
END
chmod +x bin/*
export PATH=$work/bin:$PATH SLURM_CONF=$work/slurm.conf
cat >slurm.conf <<END
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=5
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=8000
PartitionName=all Nodes=localhost Default=YES State=UP
END

# Tries a command five times a second, for up to 100 seconds.
await() {
  local end=$((SECONDS + 100))
  while ((SECONDS < end)); do "$@" &>/dev/null && return; sleep 0.2; done
  echo "Gave up waiting for: $*" >&2
  return 1
}
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
node_is_idle() { [[ $(sinfo --noheader --format %T) == idle ]]; }
training_is_pending() { [[ $(squeue --noheader --format %T) == PENDING ]]; }

mungekey --create --keyfile munge.key
munged --foreground --force --key-file munge.key --socket "$work/munge.socket" --seed-file munge.seed --pid-file munge.pid &>munge.log &
await test -S munge.socket
slurmctld -D &>slurmctld.log &
slurmd -D &>slurmd.log &
await node_is_idle

for name in generate.sbatch train.sbatch submit.sh; do
  sed -n "/^\`\`\`sh title=\"$name\"/,/^\`\`\`$/{/^\`\`\`/!p}" "$root/docs/clusters.md" |
    sed 's/--count 20480/--count 24 --size 24/; s/array=1-16/array=1-3/; s|/16"|/3"|; s/--epochs 20/--epochs 150 --width 8 --checkpoint-seconds 0.1/' >"$name"
done
touch fail
bash submit.sh
await queue_is_empty
rm fail

touch stall
bash submit.sh
await test -f stalled
# What --signal sends before the time limit. Slurm looks at limits only twice a minute.
scancel --batch --signal=USR1 "$(squeue --noheader --name generate.sbatch --format %F | head -n 1)_3"
await test -f model.safetensors.checkpoint
training=$(squeue --noheader --name train.sbatch --format %i)
scontrol requeue "$training"
await training_is_pending
[[ ! -e model.safetensors ]]
await queue_is_empty
grep Resuming "slurm-$training.out"

equiscatter generate --media shepp-logan --count 24 --size 24 --out whole.h5 --quiet
equiscatter train whole.h5 --epochs 150 --width 8 --workers 1 --out unbroken.safetensors --quiet
node --input-type=module --eval "
  import assert from 'node:assert/strict';
  import { openModel } from '$root/dist/node/index.js';
  const [requeued, unbroken] = await Promise.all(['model', 'unbroken'].map((name) => openModel(name + '.safetensors')));
  assert.deepEqual(requeued.weights, unbroken.weights);"
echo 'The requeued run gave the weights of an unbroken one.'
