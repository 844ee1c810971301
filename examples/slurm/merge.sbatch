#!/bin/sh
# This joins the shards, or says in its log which of them are not finished.
#SBATCH --job-name=lockstep-merge
#SBATCH --time=10

exec lockstep merge "$1"/shard-*.lsr --out "$1/whole.lsr" --json >"$1/whole.json"
