#!/bin/sh
# Each task of the array runs one shard. A task that is requeued or submitted again
# carries on from its file.
#SBATCH --job-name=lockstep
#SBATCH --array=0-7
#SBATCH --cpus-per-task=1
#SBATCH --time=10
#SBATCH --requeue

exec lockstep run examples/contact-centre.toml --workers "$SLURM_CPUS_PER_TASK" \
	--shard auto --out "$1/shard-$SLURM_ARRAY_TASK_ID.lsr"
