// Package bench holds the benchmarks. Their names are in benchstat's key=value
// form, and they report the time for one event, hold, variate or point:
//
//	go test -bench . ./bench
//
// A hold deletes a queue's earliest event and inserts it again with a later time. A baseline is
// scalar Go that does the same work without Lockstep. The zoo is the seven models of bench/zoo.
//
// The kernels of this package and of the zoo are not committed. TestMain generates them, and builds
// the benchmarks again with the build tag testkernels. Files that name generated code need that tag.
//
// BenchmarkZoo times the models of package zoo. The command bench/page runs
// the benchmarks and writes docs/performance.md.
package bench
