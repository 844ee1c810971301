package rt

import (
	"reflect"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/bank"
	"github.com/lockstep/lockstep/internal/exit"
	"github.com/lockstep/lockstep/lanes"
)

// A Bank holds a replication of a model in each lane.
type Bank = bank.Bank

// Full is the reason of a kernel that waits for its bank to grow a slice.
const Full = exit.Full

// Register lets package sim run one step of the model M in lanes.
func Register[M any](step string, k *Kernel, run func(*Call, *Bank)) {
	bank.Register(reflect.TypeFor[M](), step, k.Hazards, func() bank.Step {
		if k.Program.runsScalar() {
			return nil
		}
		c := &Call{scratch: new(scratch)}
		return func(isa cpufeat.ISA, active lanes.Mask, b *Bank) {
			c.begin(k, isa, active)
			run(c, b)
		}
	})
}
