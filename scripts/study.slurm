#!/usr/bin/env bash
# An example for Slurm, with one rank for each GPU. Set the counts and the time to suit your cluster, and then:
#   sbatch scripts/study.slurm whatif national.toml -o mask.h5 --relax 0:15:1
#SBATCH --job-name=rikaku
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=4
#SBATCH --gpus-per-node=4
#SBATCH --cpus-per-task=8
#SBATCH --time=08:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# --resume starts afresh the first time, and goes on from the checkpoint when a pre-empted job is requeued.
# Without --kill-on-bad-exit, the other ranks would wait for one that was killed until the time ran out.
srun --mpi=pmix --kill-on-bad-exit=1 --cpus-per-task="$SLURM_CPUS_PER_TASK" "${RIKAKU:-build/rikaku}" "$@" --resume
