// Package conformance tests every queue of the catalog, on every instruction
// set that can run here, against the promises of unified.Queue.
package conformance
