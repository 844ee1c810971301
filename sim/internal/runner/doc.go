// Package runner runs the replications of an experiment. It is what sim.Run, sim.Replay and sim.Merge call.
//
// A job is one replication of one scenario. From the top down:
//
//   - An [Experiment] (experiment.go) holds the options and the scenarios. run.go starts its workers.
//   - The scheduler (scheduler.go) hands out the jobs, and collects their outcomes into samples.
//   - Each worker (worker.go) is a goroutine. It takes jobs from the scheduler, and runs rounds of its simulator.
//   - A simulator (simulator*.go) has a job in each of its lanes. In a round, it calls the model's kernels to run
//     a limited number of events. Then it does what the kernels leave to Go, such as ending a replication.
//   - The laneStates (lane_states.go) hold those replications in memory: as Go values, and in rows. A row holds
//     one word of a replication for all lanes, side by side, which is how the SIMD kernels need it.
//
// The model's code has three entry points, called steps: start, advance (which runs events) and finish.
// A round is in one of two modes. In vector mode, the SIMD kernels run all lanes. In scalar mode, one
// lane runs, in the kernels' pure-Go form (generated Go) or as the model's source. The results are the same.
//
// Jobs finish in any order. The finished prefix is the replications from 0 up to the first that has not
// finished in every scenario. In a shard, a replication's index counts only the shard's own replications.
//
// resume.go, load.go and merge.go fill a scheduler from result files. replay.go runs one job alone.
// processes.go adds what a model of processes needs.
package runner
