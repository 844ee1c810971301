// Package suite has the tests of package sim, and those of their models that run
// in lanes. They lie here because unify reads no test file, and because a user's
// program embeds every file of package sim.
package suite

//go:generate go tool unify
