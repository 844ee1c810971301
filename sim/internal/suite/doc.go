// Package suite contains the tests of package sim.
//
// The files named model_*.go declare the test models that run in lanes. They cannot be in
// test files, which the generator does not read, nor in package sim, whose source is embedded in
// users' programs. Their kernels are not committed: TestMain generates them.
//
// Start with helpers_test.go, which declares the scalar models and the checks that most
// tests use, and with same_bits_test.go, which compares the lanes with scalar Go.
//
// A path is a sim.Path: the scalar path runs a model's source, the path Lanes runs its vector
// kernels, and the default path switches between those kernels and their pure-Go form.
//
// A stream is seeded from the name of its field, so renaming one changes a model's random numbers.
package suite

//go:generate go tool unify
