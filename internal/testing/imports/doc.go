// Package imports has the tests that enforce the module's layout: which package may import which.
// docs/internals/architecture.md explains the layers.
package imports
