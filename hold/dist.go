package hold

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/random"
)

// A Dist is the distribution of the increments. Each has a mean of 1.
type Dist uint8

// The paper's three distributions.
const (
	Exponential Dist = iota // coefficient of variation 1
	Erlang4                 // 0.5
	H2                      // 2
)

var distNames = [...]string{Exponential: "exp", Erlang4: "erlang4", H2: "h2"}

// ParseDist returns the distribution called exp, erlang4 or h2, in any letter case.
func ParseDist(name string) (Dist, error) {
	for d, known := range distNames {
		if strings.EqualFold(name, known) {
			return Dist(d), nil
		}
	}
	return 0, fmt.Errorf("unknown distribution %q; use one of %s", name, strings.Join(distNames[:], ", "))
}

// String returns the name that [ParseDist] reads.
func (d Dist) String() string {
	if !d.known() {
		return fmt.Sprintf("Dist(%d)", uint8(d))
	}
	return distNames[d]
}

func (d Dist) known() bool { return int(d) < len(distNames) }

func (d Dist) draw(s *random.Streams, active lanes.Mask, out []float64) {
	switch d {
	case Exponential:
		s.Exponential(active, 1, out)
	case Erlang4:
		s.Erlang(active, 4, 1, out)
	case H2:
		s.H2(active, 1, random.DefaultCV, out)
	}
}
