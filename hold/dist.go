package hold

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// A Dist is the distribution of the increments, by which an inserted event is later than the last
// one deleted. Each has a mean of 1, though a [Markov] model doubles what it draws. In a [Config]
// or a [MarkovConfig], the zero Dist selects the default that the field documents.
type Dist uint8

// The distributions. The last five are the classic ones of Vaucher and Duval, and of Jones.
const (
	Exponential Dist = iota + 1 // coefficient of variation 1
	Erlang4                     // coefficient of variation 0.5
	H2                          // hyperexponential, coefficient of variation 2
	Uniform                     // from 0 to 2
	Biased                      // uniform from 0.9 to 1.1
	Bimodal                     // uniform from 0 to 2/21, and one time in ten 200/21 more
	Triangular                  // from 0 to 1.5, with a density that rises in a straight line
	Constant                    // always 1, so that times tie
)

var distNames = []string{"exp", "erlang4", "h2", "uniform", "biased", "bimodal", "triangular", "constant"}

// DistNames returns the name of each distribution.
func DistNames() []string { return slices.Clone(distNames) }

// ParseDist returns the distribution with one of [DistNames], in any letter case.
func ParseDist(name string) (Dist, error) {
	for i, known := range distNames {
		if strings.EqualFold(name, known) {
			return Exponential + Dist(i), nil
		}
	}
	return 0, fmt.Errorf("unknown distribution %q; use one of %s", name, strings.Join(distNames, ", "))
}

// String returns the name that [ParseDist] reads.
func (d Dist) String() string {
	if d < Exponential || d > Constant {
		return fmt.Sprintf("Dist(%d)", uint8(d))
	}
	return distNames[d-Exponential]
}

// check returns an error, which names the given field, unless d is a distribution or zero.
func (d Dist) check(field string) error {
	if d > Constant {
		return fmt.Errorf("%s is %v; use Exponential, Erlang4, H2, Uniform, Biased, Bimodal, Triangular or Constant", field, d)
	}
	return nil
}

var triangle = random.Triangular(0, 1.5, 1.5)

// draw stores one increment in out for each active lane.
func (d Dist) draw(s *random.Streams, active lanes.Mask, out []float64) {
	switch d {
	case Exponential:
		s.Exponential(active, 1, out)
	case Erlang4:
		s.Erlang(active, 4, 1, out)
	case H2:
		s.H2(active, 1, random.DefaultCV, out)
	case Uniform:
		s.Uniform(active, 0, 2, out)
	case Biased:
		s.Uniform(active, 0.9, 1.1, out)
	case Bimodal:
		s.Uniform(active, 0, 10, out)
		for lane := range active.Active() {
			out[lane] = bimodal(out[lane])
		}
	case Triangular:
		s.Draw(active, triangle, out)
	case Constant:
		s.Uniform(active, 1, 1, out)
	}
}

// bimodal turns a uniform number x from 0 to 10 into a variate of [Bimodal]. The whole part of x
// picks the mode, and its fraction the position within that mode.
func bimodal(x float64) float64 {
	const width = 2.0 / 21
	offsets := [11]float64{0: 100} // in widths, indexed by the whole part; rounding can make that 10
	whole := int(x)
	return float64((x - float64(whole) + offsets[whole]) * width) // float64() prevents a fused multiply-add
}

// bulkDistributions holds the distributions that need a logarithm. They are slow to draw one at
// a time, so fill draws them in bulk.
var bulkDistributions = map[Dist]random.Distribution{
	Exponential: random.Exponential(1), Erlang4: random.Erlang(4, 1), H2: random.H2(1, random.DefaultCV),
}

// fill stores several increments for each lane in out: the first of every lane, then the second,
// and so on. The mask all must have every lane set.
func (d Dist) fill(s *random.Streams, all lanes.Mask, out []float64) {
	if distribution, ok := bulkDistributions[d]; ok {
		s.Fill(distribution, out)
		return
	}
	for increments := range slices.Chunk(out, s.Lanes()) {
		d.draw(s, all, increments)
	}
}
