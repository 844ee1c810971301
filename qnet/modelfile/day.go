package modelfile

import (
	"slices"

	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// readDay reads [day], and returns the lengths of its periods. The key periods lists them. The key
// period gives one length for all; their number is then the length of the first Staffing or Pace in n,
// or 1 if n has neither.
func readDay(day record, n qnet.Network) []float64 {
	periods, period := day.either("periods", "period")
	if periods.given() {
		return each(periods, "[120, 240, 120], or period for equal ones", field.positive)
	}
	period.require(period.Kind != tree.List, "one length, or periods for a list")
	// Network.Validate reports any other list whose length differs.
	length := []float64{period.positive()}
	for _, s := range n.Stations {
		if s.Staffing != nil {
			return slices.Repeat(length, len(s.Staffing))
		}
	}
	for _, c := range n.Classes {
		if c.Pace != nil {
			return slices.Repeat(length, len(c.Pace))
		}
	}
	return length
}
