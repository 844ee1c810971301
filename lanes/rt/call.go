package rt

import (
	"fmt"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/bitset"
	"github.com/lockstep/lockstep/internal/kernel/exit"
	"github.com/lockstep/lockstep/internal/kernel/layout"
	"github.com/lockstep/lockstep/lanes"
	"github.com/lockstep/lockstep/unified"
)

// A Kernel describes the code that unify has generated for one function or method.
type Kernel struct {
	Name    string
	Program *Program
	Faults  []Fault
	// Places has the source position of each fault, and Callers the position of each call site that leads
	// into another package. Both are lists joined by slashes. A position is FILE:LINE, or FILE:USE.TOKEN,
	// where USE is an index of the program's Uses and TOKEN is the index of a token in the file. The second
	// form survives changes to comments.
	Places, Callers string
}

// A Call is one call of a generated function or method. It checks the arguments, and
// converts them to the types of the kernel's frame, the struct that holds its arguments.
type Call struct {
	Scalar bool // the source must run, and the kernel must not; also true for a width of 0
	ISA    cpufeat.ISA
	Active []uint64 // the words of the active mask
	Lanes  int64    // the width

	kernel  *Kernel
	mask    lanes.Mask
	scratch *scratch
	pooled  bool // scratch must go back to scratchPool
}

// Begin starts a call of a function.
func (c *Call) Begin(k *Kernel, active lanes.Mask) {
	isa, err := cpufeat.Active()
	if err != nil {
		panic(k.Name + ": " + err.Error())
	}
	c.begin(k, isa, active)
}

func (c *Call) begin(k *Kernel, isa cpufeat.ISA, active lanes.Mask) {
	c.kernel, c.mask, c.ISA = k, active, isa
	c.Active, c.Lanes = bitset.Set(active).Words(), int64(active.Width())
	c.Scalar = k.Program.runsScalar() || c.Lanes == 0
}

// Width panics unless s, the argument with the given name, has an element for each lane.
func Width[T any](c *Call, name string, s []T) {
	bitset.CheckWidth(c.kernel.Name, name, len(s), int(c.Lanes))
}

// Apart panics if a result overlaps the slice s without being the same slice. What
// a lane read from s would then depend on the width of a vector.
func Apart[R, T any](c *Call, resultName string, result []R, name string, s []T) {
	if a, b := spanOf(result), spanOf(s); a.overlaps(b) && a != b {
		panic(fmt.Sprintf("%s: %s partly overlaps %s; use the same slice or a separate one", c.kernel.Name, resultName, name))
	}
}

// Words returns a slice of 8-byte numbers as kernels see it.
func Words[T any](s []T) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// Halves returns a slice of 4-byte numbers as kernels see it.
func Halves[T any](s []T) []uint32 {
	return unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(s))), len(s))
}

// Word returns a word that has the bytes of a number or boolean at its low end.
func Word[T any](x T) (word int64) {
	*(*T)(unsafe.Pointer(&word)) = x
	return word
}

// Count makes the call use the pure-Go form, which counts how often each lane enters
// each of the blocks. It returns the slice for those counts.
func (c *Call) Count(blocks []Block) []uint64 {
	c.ISA = cpufeat.Go
	return make([]uint64, len(blocks)*int(c.Lanes))
}

// Record adds the counts to a profile.
func (c *Call) Record(p *unified.Profile, blocks []Block, counts []uint64) {
	p.Record(c.mask, blocks, counts)
}

// End releases the scratch memory of a call whose kernel has returned, and panics if a lane has panicked. In
// that case, fault is the word that [layout.CallerShift] describes, and values are the operands of the fault's
// message.
func (c *Call) End(why Reason, fault, lane int64, values ...int64) {
	if c.scratch != nil {
		c.release()
	}
	if why == exit.Panicked {
		p := c.kernel.Panic(fault&(1<<layout.CallerShift-1), fault>>layout.CallerShift, values...)
		p.Lane = int(lane)
		panic(p)
	}
}
