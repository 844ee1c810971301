package hold

import "fmt"

// A Chain is the two-state Markov chain that decides each operation of a [Markov] model from the
// operation before. The zero Chain alternates deletions and insertions, as the plain hold model
// does.
type Chain struct {
	Alpha float64 // the probability that a deletion follows a deletion
	Beta  float64 // the probability that an insertion follows an insertion
}

// An Input is one of the five input types in Table II of Chung, Sang and Rego. Its value is the
// number of the type.
type Input int

// The input types, with their Alpha and Beta. The paper gives no probabilities for types
// 2, 3 and 5, so we have chosen those.
const (
	FavorNeither        Input = iota + 1 // alpha 0.5, beta 0.5
	FavorDeletion                        // 0.55, 0.45
	FavorInsertion                       // 0.45, 0.55
	StandardHold                         // 0, 0
	PositiveCorrelation                  // 0.9, 0.9
)

// Chain returns the chain that generates the input type. It panics unless in is from 1 to 5.
func (in Input) Chain() Chain {
	if in < FavorNeither || in > PositiveCorrelation {
		panic(fmt.Sprintf("hold: the Input is %d; use 1 to 5", int(in)))
	}
	return [...]Chain{{0.5, 0.5}, {0.55, 0.45}, {0.45, 0.55}, {0, 0}, {0.9, 0.9}}[in-FavorNeither]
}

// Correlation returns the correlation between one operation and the next, from -1 to 1.
func (c Chain) Correlation() float64 { return c.Alpha + c.Beta - 1 }

// Sweep returns the given number of chains, whose correlations rise in equal steps from -0.99 to
// 0.99. It panics if chains is less than 2, or if lean is not from -1 to 1.
//
// lean sets Beta minus Alpha, as a fraction of the largest difference that the correlation
// allows. With a lean of 0, Alpha equals Beta. A positive lean makes a queue grow, and a
// negative one makes it shrink.
func Sweep(chains int, lean float64) []Chain {
	if chains < 2 || !(lean >= -1 && lean <= 1) {
		panic(fmt.Sprintf("hold: Sweep is given %d chains and a lean of %v; use 2 or more, and -1 to 1", chains, lean))
	}
	sweep := make([]Chain, chains)
	for i := range sweep {
		middle := 0.005 + 0.99*float64(i)/float64(chains-1) // the mean of Alpha and Beta
		shift := float64(lean * min(middle, 1-middle))      // float64() prevents a fused multiply-add
		sweep[i] = Chain{middle - shift, min(middle+shift, 1)}
	}
	return sweep
}

// check returns an error unless Alpha and Beta are probabilities.
func (c Chain) check() error {
	for i, p := range []float64{c.Alpha, c.Beta} {
		if !(p >= 0 && p <= 1) {
			return fmt.Errorf("%s is %v; use a probability from 0 to 1", []string{"Alpha", "Beta"}[i], p)
		}
	}
	return nil
}
