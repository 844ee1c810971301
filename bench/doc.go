// Package bench holds the benchmarks. Their names are in benchstat's key=value
// form, and they report ns/hold:
//
//	go test -bench . ./bench
package bench
