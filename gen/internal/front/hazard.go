package front

import (
	"go/types"

	"github.com/lockstep/lockstep/internal/bank"
)

// noteFusibleSums records whether Go may fuse a product with a sum in a step of a model.
func (t *translator) noteFusibleSums() {
	if t.kernel.Model != nil && t.f.MayFuse() {
		t.kernel.Hazards |= bank.FusibleSum
	}
}

// noteConversion records a conversion of a float to an integer type. Those that Lockstep
// makes for a model are known to be in range.
func (t *translator) noteConversion(to types.Type) {
	const library = "github.com/lockstep/lockstep/"
	switch path := t.call.pkg.Types.Path(); {
	case t.call.pkg == t.Program.Prelude, path == library+"sim", path == library+"random":
	case isUnsigned(to) || sizeOf(to) < 4:
		t.kernel.Hazards |= bank.NarrowConversion
	default:
		t.kernel.Hazards |= bank.WideConversion
	}
}
