// Package lower translates an optimized and analyzed [tree.Func], which describes one lane, into the
// masked vector IR of package ir. The resulting kernel runs the function for all active lanes, one
// vector of lanes at a time.
//
// A value is uniform if it is the same in all active lanes, and varying otherwise. The frame is the struct
// through which Go passes arguments to the kernel. A region is an area of memory, and a row holds the same
// word of 16 lanes. Package tree defines these terms and the statements, such as Block and Leave.
//
// Most methods of the lowerer append instructions to the kernel, including those that return a value.
//
// Start with [Kernel] in lower.go. control.go turns branches and loops into masks, value.go and
// compute.go handle variables and arithmetic, and memory.go handles loads and stores.
package lower

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Options control how a kernel is generated.
type Options struct {
	Counted bool // the kernel can count how often each block runs, for a profile
	// PairBelow is the register pressure below which the kernel processes two vectors at a time. If it is 0,
	// the target's own limit applies.
	PairBelow int
	Comment   func(*tree.Site) string // returns the comment for the code that comes from a site
}

// Kernel returns a function that builds the IR of f's kernel for one target. entry is the source
// position of the function that f was translated from.
//
// The kernel's frame has these fields:
//   - Active, a bit for each lane to work on, and Lanes, the number of lanes;
//   - f's parameters and regions, under their own names, except each SmallTable and Flag;
//   - Heap, through which Go memory is addressed, and Request, if [NeedsRequest];
//   - for each region NAME with DynamicSize, NAMEWords, its number of words for each lane;
//   - Fault, Lane, and Value0, Value1 and so on, which describe a panic and its message's operands.
func Kernel(f *tree.Func, entry *tree.Site, o Options) func(*ir.Builder) {
	return func(b *ir.Builder) {
		if b.Width > 1 && f.RegisterPressure() < cmp.Or(o.PairBelow, b.PairBelow) {
			b.Pair()
		}
		l := &lowerer{
			b: b, f: f, describe: o.Comment, values: map[tree.Var]value{}, rowIndexes: map[rowKey]ir.Int{},
			sameValue: map[tree.Var]tree.Var{}, definitions: map[tree.Var]*tree.Stmt{},
			departed: map[*tree.Stmt]ir.Mask{}, ends: map[*tree.Stmt]ir.Label{},
			loadedEarly: map[*tree.Stmt]bool{}, routines: map[*tree.Routine]*routine{},
		}
		active := b.Slice("Active", ir.Uint64s, "the lanes to work on")
		l.declare()
		if o.Counted {
			counter := b.Counter()
			l.counter = &counter
		}
		l.withPanicHandler(func() {
			l.eachVector(active, func(lanes activeSet) {
				l.startProfileBlock("entry", entry, lanes)
				l.locateRows()
				l.list(f.Body, lanes)
			})
			l.defineRoutines()
		})
	}
}

// A lowerer holds the state of the lowering of one function for one target.
type lowerer struct {
	b      *ir.Builder
	f      *tree.Func
	values map[tree.Var]value // the IR form of each variable that has been emitted
	lane   ir.Int             // the number of the current vector's first lane

	// sameValue and definitions let maskedAssign recognize x = x + y, which becomes one masked addition.
	sameValue   map[tree.Var]tree.Var   // by mutable variable: a temporary or constant that equals it now
	definitions map[tree.Var]*tree.Stmt // each computation so far, by its result

	params     []ir.Int            // by the parameter's number in f
	storage    map[string]*storage // by the region's name
	heap       ir.Memory
	rowIndexes map[rowKey]ir.Int // the row indexes that have been computed and are still in scope

	loadedEarly   map[*tree.Stmt]bool // the loads that have been combined with an earlier load
	pendingStores []*tree.Stmt        // a group of stores that is emitted when its last store is reached

	routines map[*tree.Routine]*routine
	current  *routine // the routine that is being lowered

	departed map[*tree.Stmt]ir.Mask  // for each masked Block, the lanes that have left it and wait at its end
	ends     map[*tree.Stmt]ir.Label // the label at the end of each Block

	request    ir.Memory // the frame's field Request; see [NeedsRequest]
	panicState panicState
	counter    *ir.Counter // nil unless Options.Counted is set
	cold       bool        // the current code seldom runs, so [lowerer.value] broadcasts uniform integers anew

	describe    func(*tree.Site) string // Options.Comment
	lastComment string
}

// declare declares the fields of the frame, and the routines.
func (l *lowerer) declare() {
	b := l.b
	for _, name := range l.f.Params {
		l.params = append(l.params, b.Param(name, "the same in all lanes"))
	}
	l.declareMemory()
	l.declareRoutines()
	if NeedsRequest(l.f) {
		l.request = b.Slice("Request", ir.Uint64s, "what the kernel asks of Go when it yields")
	}
}

// eachVector emits a loop over all vectors of lanes, which runs body for each vector that has an active
// lane. l.lane is the loop's counter, and active is the frame's bit set of all lanes.
func (l *lowerer) eachVector(active ir.Memory, body func(activeSet)) {
	b := l.b
	// The IR materializes constants once, before a nest of loops. If the body has loops of its own, their
	// constants matter more, so RepeatLong leaves this loop out of the nest.
	repeat := b.Repeat
	for s := range tree.All(l.f.Body) {
		if s.Op == tree.OpLoop {
			repeat = b.RepeatLong
		}
	}
	l.lane = ir.Var(b.Int(0))
	end := b.Param("Lanes", "the width, at least 1")
	repeat(func() ir.Test {
		mask := active.At(l.lane.Shr(6)).Int().ShrBy(l.lane).Mask() // the shift count is taken modulo 64
		b.If(mask.Any(), func() {
			if b.Width == 1 {
				mask = b.AllLanes()
			}
			body(activeSet{mask: mask})
		})
		l.poll(l.f.Body)
		ir.Set(l.lane, l.lane.Plus(b.Width))
		return l.lane.Less(end)
	})
}

// startProfileBlock emits the code that counts a run of the basic block that starts here, if the kernel has a
// profile. kind is "entry", "branch" or "loop". A loop gets a comment in any case.
func (l *lowerer) startProfileBlock(kind string, site *tree.Site, lanes activeSet) {
	file := filepath.Base(site.Filename)
	if kind == "loop" {
		l.b.Comment(site.Function + ": loop")
	}
	switch name := fmt.Sprintf("%s in %s (%s:%d:%d)", kind, site.Function, file, site.Line, site.Column); {
	case l.counter == nil:
	case kind == "loop":
		l.counter.Loop(name, l.lane, lanes.mask)
	default:
		l.counter.Branch(name, l.lane, lanes.mask)
	}
}

// annotate emits a comment that describes site, unless it would repeat the previous comment.
func (l *lowerer) annotate(site *tree.Site) {
	if text := l.describe(site); text != l.lastComment {
		l.lastComment = text
		l.b.Comment(text)
	}
}
