// Package bench holds the benchmarks. Their names are in benchstat's key=value
// form, and they report the time for one event, hold, variate or point:
//
//	go test -bench . ./bench
//
// BenchmarkZoo times the models of package zoo. The command in the folder page
// writes docs/performance.md.
package bench
