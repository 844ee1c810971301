package hold

import "fmt"

// A Chain decides each operation of a [Markov] model from the one before. The zero
// Chain alternates, as the plain hold model does.
type Chain struct {
	Alpha float64 // the probability that a deletion follows a deletion
	Beta  float64 // the probability that an insertion follows an insertion
}

// An Input is one of the five types of Table II of Chung, Sang and Rego, by its number.
type Input int

// The paper gives no probabilities for types 2, 3 and 5, so those are ours.
const (
	FavorNeither        Input = iota + 1 // alpha 0.5, beta 0.5
	FavorDeletion                        // 0.55, 0.45
	FavorInsertion                       // 0.45, 0.55
	StandardHold                         // 0, 0
	PositiveCorrelation                  // 0.9, 0.9
)

// Chain returns the chain that makes the input. It panics unless that is 1 to 5.
func (in Input) Chain() Chain {
	if in < FavorNeither || in > PositiveCorrelation {
		panic(fmt.Sprintf("hold: the Input is %d; use 1 to 5", int(in)))
	}
	return [...]Chain{{0.5, 0.5}, {0.55, 0.45}, {0.45, 0.55}, {0, 0}, {0.9, 0.9}}[in-FavorNeither]
}

// Correlation returns that of an operation with the next, from -1 to 1.
func (c Chain) Correlation() float64 { return c.Alpha + c.Beta - 1 }

// Sweep returns chains whose correlations rise in equal steps from -0.99 to 0.99. It
// panics on fewer than two, or unless lean is from -1 to 1.
//
// With a lean of 0, Alpha equals Beta. Otherwise Beta exceeds Alpha by that share of
// the most that the correlation allows, so a positive lean makes a queue grow.
func Sweep(chains int, lean float64) []Chain {
	if chains < 2 || !(lean >= -1 && lean <= 1) {
		panic(fmt.Sprintf("hold: Sweep is given %d chains and a lean of %v; use 2 or more, and -1 to 1", chains, lean))
	}
	sweep := make([]Chain, chains)
	for i := range sweep {
		middle := 0.005 + 0.99*float64(i)/float64(chains-1)
		shift := float64(lean * min(middle, 1-middle))
		sweep[i] = Chain{middle - shift, min(middle+shift, 1)}
	}
	return sweep
}

func (c Chain) check() error {
	for i, p := range []float64{c.Alpha, c.Beta} {
		if !(p >= 0 && p <= 1) {
			return fmt.Errorf("%s is %v; use a probability from 0 to 1", []string{"Alpha", "Beta"}[i], p)
		}
	}
	return nil
}
