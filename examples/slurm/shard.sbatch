#!/bin/sh
# Each task of the array runs one shard. A task that is requeued or submitted again
# carries on from its file.
#SBATCH --job-name=lockstep
#SBATCH --array=0-7
#SBATCH --cpus-per-task=1
#SBATCH --time=10
#SBATCH --requeue

# The first array records its size in the folder, so that some of its tasks can be submitted again alone.
if [ ! -e "$1/shards" ]; then
	echo "$SLURM_ARRAY_TASK_COUNT" >"$1/shards.$SLURM_ARRAY_TASK_ID"
	mv "$1/shards.$SLURM_ARRAY_TASK_ID" "$1/shards"
fi

# A task that is requeued after its node failed may find that node's lock on its file, hence --break-lock.
exec lockstep run examples/contact-centre.toml --workers "$SLURM_CPUS_PER_TASK" \
	--shard "auto/$(cat "$1/shards")" --out "$1/shard-$SLURM_ARRAY_TASK_ID.lsr" --break-lock
