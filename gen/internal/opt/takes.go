package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/variates"
)

// VariatesRegion is the name of the region through which a kernel reads variate buffers. It starts at
// variates.Origin.
const VariatesRegion = "Variates"

// expandTakes replaces each Take, the draw of a variate that Go has computed ahead, with a load from its
// stream's variate buffer. If that load gives the sentinel variates.End, a Refill asks Go for more.
//
// The latency of that load is on the critical path: an event's time depends on the variate, and the
// choice of the next event depends on that time. So if a stream has a constant address and all its Takes
// are in the main body, its next variate is preloaded into a variable, and each Take loads the one after
// it.
func expandTakes(f *tree.Func) {
	if !f.Has(tree.OpTake) {
		return
	}
	f.Regions = append(f.Regions, &tree.Region{Space: tree.SharedSlice, Name: VariatesRegion})
	x := &takeExpander{
		buffers:   &tree.Stmt{Region: f.Regions[len(f.Regions)-1], Fields: []*tree.Field{{ID: -1, Name: "variates"}}},
		preloaded: map[*tree.Field]tree.Var{},
	}
	inBody := slices.Collect(tree.All(f.Body))
	var takes []*tree.Stmt
	for s := range f.Statements() {
		if s.Op == tree.OpTake {
			takes = append(takes, s)
		}
	}
	entry := newBuilder(f, nil)
	for _, s := range takes {
		preventsPreload := func(other *tree.Stmt) bool {
			return other.Fields[0] == s.Fields[0] && (other.A != s.A || !slices.Contains(inBody, other))
		}
		if !f.IsTemporary(s.A) && x.preloaded[s.Fields[0]] == 0 && !slices.ContainsFunc(takes, preventsPreload) {
			x.preloaded[s.Fields[0]], entry.Site = f.Mutable(tree.Int), s.Site
			entry.Set(x.preloaded[s.Fields[0]], x.fetch(entry, entry.load(streamWord(s, cursorWord))))
		}
	}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpTake {
			x.expand(b, s)
		}
		return s.Op == tree.OpTake
	})
	f.Body = append(entry.Code, f.Body...)
}

type takeExpander struct {
	buffers   *tree.Stmt               // a template for accesses to the buffers
	preloaded map[*tree.Field]tree.Var // the variable with the stream's next variate, by the stream's first Field
}

// cursorWord is the word of a stream that holds its position in its variate buffer, while it has one.
const cursorWord = variates.StreamWords - 1

// streamWord returns a template for an access to word i of the stream of take.
func streamWord(take *tree.Stmt, i int) *tree.Stmt {
	return &tree.Stmt{Region: take.Region, Fields: take.Fields[i : i+1], A: take.A, Imm: int64(i)}
}

// fetch adds a load of the buffered variate at the position cursor, and returns its bits.
func (x *takeExpander) fetch(b *builder, cursor tree.Var) tree.Var {
	return b.load(&tree.Stmt{Region: x.buffers.Region, Fields: x.buffers.Fields, A: cursor})
}

// expand adds the replacement for the Take s, which reads a variate and advances the stream's cursor.
func (x *takeExpander) expand(b *builder, s *tree.Stmt) {
	cursorAccess := streamWord(s, cursorWord)
	variate, isPreloaded := x.preloaded[s.Fields[0]]
	if !isPreloaded {
		variate = b.Mutable(tree.Int)
		b.Set(variate, x.fetch(b, b.load(cursorAccess)))
	}
	b.ifThen(b.equalConst(b.Get(variate), variates.End), tree.Seldom, func() {
		refill := &tree.Stmt{Op: tree.OpRefill, Region: x.buffers.Region, Fields: x.buffers.Fields, Results: []tree.Var{b.Temporary(tree.Int)}}
		for i := range variates.StreamWords {
			refill.Values = append(refill.Values, b.load(streamWord(s, i)))
		}
		refill.Values = append(refill.Values, s.Values...)
		b.Add(refill)
		b.store(cursorAccess, refill.Results[0])
		b.Set(variate, x.fetch(b, refill.Results[0]))
	})
	b.Add(&tree.Stmt{Op: tree.OpBitcast, Dst: s.Dst, A: b.Get(variate)})
	following := b.Op(tree.OpAdd, b.load(cursorAccess), b.Int(1))
	b.store(cursorAccess, following)
	if isPreloaded {
		b.Set(variate, x.fetch(b, following))
	}
}
