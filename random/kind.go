package random

// To add a distribution, with pareto.go as a short example:
//
//  1. In a new file named for it, write its constructor, its method of Stream, and a function that checks its
//     parameters and returns its coeffs. A variate should take exactly one draw and fall as the uniform
//     rises. All but the constructor must be in the subset of Go that unify compiles, with each product
//     wrapped in float64() so that Go cannot use a fused multiply-add.
//  2. In this file, add its kind and its entry in constructors. The order of the kinds matters: see below.
//  3. Add a case to Distribution.variateOf in draw.go, before Bernoulli's, which is the default, and to
//     Distribution.Mean in distribution.go. Streams and the variate buffers then draw it with no further
//     change. If its method calls methodRecipe, as Pareto's does, also add its constructor to newGenerator in
//     variatebuffer.go.
//     (Pareto also has cases in power.go and in Transform, but only because it shares code with other kinds.)
//  4. Specify its formula in doc.go, and list it in docs/reference/random.md.
//  5. In cases_test.go, describe it and add it to the table variates, over which most tests run. Record the
//     digests that TestGoldenVariates and TestMean then print. Extend TestBadParameters in
//     distribution_test.go and bufferCases in variatebuffer_test.go.
//  6. Run "go generate ./..." at the root of the module, as every kernel that draws inlines this package.
//
// To let model files name it, also add it to the table in qnet/modelfile/distribution.go. To let the
// generator's random test programs call its method, add it to the table variates in
// gen/internal/randprog/variate.go.

// A kind identifies the algorithm that draws a variate. Kinds that share code are adjacent, so that takesLog,
// Distribution.variateOf, powerVariate and generator.Transform can select a group with one comparison. A kind
// that shares no code belongs in the last group, after uniformKind. No file stores a kind's number.
type kind int

const (
	invalidKind kind = iota

	// These variates are b + a·ln p, where p is a uniform or a product of uniforms.
	exponentialKind
	erlangKind
	h2Kind
	shiftedKind

	// These need a power or a normal variate, and share the code of powerVariate. The last two use rejection.
	// Weibull must come first, because takesLog includes it.
	weibullKind
	paretoKind
	normalKind
	lognormalKind
	gammaKind
	largePoissonKind

	// The first two of these share func uniform. Each of the others has its own case in variateOf.
	constantKind
	uniformKind
	triangularKind
	smallPoissonKind
	discreteKind
	empiricalKind
	bernoulliKind
)

// takesLog reports whether variateOf expects the logarithm of the uniform, or of the product of
// uniforms, instead of the uniform itself.
func (k kind) takesLog() bool { return k <= weibullKind }

// constructors holds the name of each kind's constructor, and its number of parameters.
var constructors = [...]struct {
	name       string
	parameters int
}{
	exponentialKind:  {"Exponential", 1},
	erlangKind:       {"Erlang", 2},
	h2Kind:           {"H2", 2},
	shiftedKind:      {"ShiftedExponential", 2},
	weibullKind:      {"Weibull", 2},
	paretoKind:       {"Pareto", 2},
	normalKind:       {"Normal", 2},
	lognormalKind:    {"Lognormal", 2},
	gammaKind:        {"Gamma", 2},
	largePoissonKind: {"Poisson", 1},
	constantKind:     {"Constant", 1},
	uniformKind:      {"Uniform", 2},
	triangularKind:   {"Triangular", 3},
	smallPoissonKind: {"Poisson", 1},
	discreteKind:     {name: "Discrete"},
	empiricalKind:    {name: "Empirical"},
	bernoulliKind:    {"Bernoulli", 1},
}
