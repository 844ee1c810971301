// Package suite contains the tests of package process that also run in lanes. Those that need only
// ordinary Go are in that package's own folder.
//
// The files named model_*.go declare the models. They cannot be in test files, which the generator
// does not read. Their kernels are not committed: TestMain generates them. Each type takes seconds
// to compile, so one type holds many scenarios, and a field selects one.
//
// SimPy is the oracle. Each scenario of model_control.go and model_sharing.go has a twin of the same name
// in testdata, and the two must write the same log. The orders within an instant are tested with short
// scripts, which model_script.go and testdata/script.py both interpret.
package suite

//go:generate go tool unify
