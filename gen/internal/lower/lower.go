// Package lower turns an analyzed tree, which is one lane's code, into a kernel
// that runs it for all active lanes, a vector at a time.
package lower

import (
	"cmp"
	"fmt"
	"path/filepath"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Options say what kind of kernel to make.
type Options struct {
	Counted bool // it can count its blocks
	// PairBelow, unless it is 0, takes the place of that of each target with vectors.
	PairBelow int
	Comment   func(*tree.Site) string
}

// Kernel returns the body of f's kernel.
//
// The frame has Active, then f's parameters and regions under their own names,
// and for each sized region its words a lane, as NameWords. After a panic it has
// Fault, Lane, and the values of the message in Value0 and on.
func Kernel(f *tree.Func, entry *tree.Site, o Options) func(*ir.Builder) {
	return func(b *ir.Builder) {
		if b.Width > 1 && f.Pressure() < cmp.Or(o.PairBelow, b.PairBelow) {
			b.Pair()
		}
		l := &lowerer{
			b: b, f: f, describe: o.Comment, values: map[tree.Var]value{}, rows: map[rowKey]ir.Int{},
			copies: map[tree.Var]tree.Var{}, sums: map[tree.Var]*tree.Stmt{},
			gone: map[*tree.Stmt]ir.Mask{}, ends: map[*tree.Stmt]ir.Label{},
			moved: map[*tree.Stmt]bool{}, routines: map[*tree.Routine]*routine{},
		}
		active := b.Slice("Active", ir.Uint64s, "the lanes to work on")
		l.declare()
		if o.Counted {
			counter := b.Counter()
			l.counter = &counter
		}
		l.catch(func() {
			l.eachVector(active, func(at lanes) {
				l.enter("entry", entry, at)
				l.findRows()
				l.list(f.Body, at)
			})
			l.defineRoutines()
		})
	}
}

type lowerer struct {
	b      *ir.Builder
	f      *tree.Func
	values map[tree.Var]value
	lane   ir.Int // the vector's first

	// These show where an assignment only adds to a variable.
	copies map[tree.Var]tree.Var   // a temporary with the present value of each mutable variable
	sums   map[tree.Var]*tree.Stmt // by their results

	params  []ir.Int
	storage map[string]*storage
	heap    ir.Memory
	rows    map[rowKey]ir.Int // those that earlier statements of the open lists have worked out

	moved   map[*tree.Stmt]bool // the loads that an earlier one has taken with it
	waiting []*tree.Stmt        // the stores that the last of them will make

	routines map[*tree.Routine]*routine
	current  *routine

	gone map[*tree.Stmt]ir.Mask // for each block, the lanes that wait at its end
	ends map[*tree.Stmt]ir.Label

	request ir.Memory
	failure failure
	counter *ir.Counter
	cold    bool // the code seldom runs

	describe func(*tree.Site) string
	comment  string // the last
}

func (l *lowerer) declare() {
	b := l.b
	for _, name := range l.f.Params {
		l.params = append(l.params, b.Param(name, "the same in all lanes"))
	}
	l.declareMemory()
	l.declareRoutines()
	if Requests(l.f) {
		l.request = b.Slice("Request", ir.Uint64s, "what it asks of Go when it yields")
	}
}

// eachVector runs body on each vector that has an active lane.
func (l *lowerer) eachVector(active ir.Memory, body func(lanes)) {
	b := l.b
	// Constants are made once for a nest of loops. Where the body has loops of
	// its own, those matter more than this one.
	repeat := b.Repeat
	for s := range tree.All(l.f.Body) {
		if s.Op == tree.OpLoop {
			repeat = b.RepeatLong
		}
	}
	l.lane = ir.Var(b.Int(0))
	end := b.Param("Lanes", "the width, at least 1")
	repeat(func() ir.Test {
		mask := active.At(l.lane.Shr(6)).Int().ShrBy(l.lane).Mask()
		b.If(mask.Any(), func() {
			if b.Width == 1 {
				mask = b.AllLanes()
			}
			body(lanes{mask: mask})
		})
		l.poll(l.f.Body)
		ir.Set(l.lane, l.lane.Plus(b.Width))
		return l.lane.Less(end)
	})
}

// enter starts a block of the generated code, which a profile counts.
func (l *lowerer) enter(kind string, site *tree.Site, at lanes) {
	file := filepath.Base(site.Filename)
	if kind == "loop" {
		l.b.Comment(site.Function + ": loop")
	}
	switch name := fmt.Sprintf("%s in %s (%s:%d:%d)", kind, site.Function, file, site.Line, site.Column); {
	case l.counter == nil:
	case kind == "loop":
		l.counter.Loop(name, l.lane, at.mask)
	default:
		l.counter.Branch(name, l.lane, at.mask)
	}
}

// annotate describes the source, if that has changed.
func (l *lowerer) annotate(site *tree.Site) {
	if text := l.describe(site); text != l.comment {
		l.comment = text
		l.b.Comment(text)
	}
}
