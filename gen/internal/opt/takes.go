package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/variates"
)

// VariatesRegion names the region that starts at variates.Origin.
const VariatesRegion = "Variates"

// expandTakes turns each Take into a load from its stream's buffer, with a Refill if that is empty.
//
// An event's time waits for its variate, and the next event for that time. So where a stream has a fixed
// place, its next variate is kept in a variable, and a Take loads the one after it.
func expandTakes(f *tree.Func) {
	if !f.Has(tree.OpTake) {
		return
	}
	f.Regions = append(f.Regions, &tree.Region{Space: tree.Common, Name: VariatesRegion})
	x := &takeExpander{
		buffers: &tree.Stmt{Region: f.Regions[len(f.Regions)-1], Fields: []*tree.Field{{ID: -1, Name: "variates"}}},
		next:    map[*tree.Field]tree.Var{},
	}
	inBody := slices.Collect(tree.All(f.Body))
	var takes []*tree.Stmt
	for s := range f.Statements() {
		if s.Op == tree.OpTake {
			takes = append(takes, s)
		}
	}
	entry := &builder{Func: f}
	for _, s := range takes {
		isApart := func(other *tree.Stmt) bool {
			return other.Fields[0] == s.Fields[0] && (other.A != s.A || !slices.Contains(inBody, other))
		}
		if !f.IsTemporary(s.A) && x.next[s.Fields[0]] == 0 && !slices.ContainsFunc(takes, isApart) {
			x.next[s.Fields[0]], entry.site = f.Mutable(tree.Int), s.Site
			entry.set(x.next[s.Fields[0]], x.fetch(entry, entry.load(streamWord(s, cursorWord))))
		}
	}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		if s.Op == tree.OpTake {
			x.expand(b, s)
		}
		return s.Op == tree.OpTake
	})
	f.Body = append(entry.code, f.Body...)
}

type takeExpander struct {
	buffers *tree.Stmt               // an access to them
	next    map[*tree.Field]tree.Var // by a stream's first word
}

// While a stream has a buffer, its last word is the cursor.
const cursorWord = variates.StreamWords - 1

func streamWord(take *tree.Stmt, i int) *tree.Stmt {
	return &tree.Stmt{Region: take.Region, Fields: take.Fields[i : i+1], A: take.A, Imm: int64(i)}
}

func (x *takeExpander) fetch(b *builder, cursor tree.Var) tree.Var {
	return b.load(&tree.Stmt{Region: x.buffers.Region, Fields: x.buffers.Fields, A: cursor})
}

func (x *takeExpander) expand(b *builder, s *tree.Stmt) {
	cursor := streamWord(s, cursorWord)
	variate, loadsAhead := x.next[s.Fields[0]]
	if !loadsAhead {
		variate = b.Mutable(tree.Int)
		b.set(variate, x.fetch(b, b.load(cursor)))
	}
	b.when(b.equal(b.get(variate), variates.End), tree.Seldom, func() {
		refill := &tree.Stmt{Op: tree.OpRefill, Region: x.buffers.Region, Fields: x.buffers.Fields, Results: []tree.Var{b.Temporary(tree.Int)}}
		for i := range variates.StreamWords {
			refill.Values = append(refill.Values, b.load(streamWord(s, i)))
		}
		refill.Values = append(refill.Values, s.Values...)
		b.add(refill)
		b.store(cursor, refill.Results[0])
		b.set(variate, x.fetch(b, refill.Results[0]))
	})
	b.add(&tree.Stmt{Op: tree.OpBits, Dst: s.Dst, A: b.get(variate)})
	following := b.op(tree.OpAdd, b.load(cursor), b.Int(1))
	if b.store(cursor, following); loadsAhead {
		b.set(variate, x.fetch(b, following))
	}
}
