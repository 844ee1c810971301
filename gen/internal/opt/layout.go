package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// ValuesParam is the name of the kernel parameter that holds the word address of lane 0's Go value, its
// receiver as Go lays it out. The Go values of the other lanes follow it.
const ValuesParam = "Values"

// These are the approximate costs, in cycles, of one access for a whole vector. [tree.Layout] describes the
// layouts that they apply to.
const (
	rowCost     = 1  // in rows, at a uniform index
	goValueCost = 4  // in the Go value: made lane by lane, but combined with the accesses to adjacent words
	gatherCost  = 12 // a load from rows at a varying index
	scatterCost = 20 // a store to rows at a varying index
)

// sliceCopyCost stands for the runner's copying of a slice's field to its rows and back, which scans in cold code
// do not repay. It is less than what rows save on one access in a model's event loop.
const sliceCopyCost = 10

// maxSelectedWords is the maximum number of words that an access with the layout BySelect may choose
// among.
const maxSelectedWords = 3

// A fieldGroup is a set of fields that must have the same layout, because one access may reach any of
// them.
type fieldGroup struct {
	fields []*tree.Field
	costs  [tree.InGoValue + 1]float64 // the weighted cost of all accesses, by layout
	words  int64                       // the maximum number of words that one varying access can reach
}

// chooseLayouts gives each field of a receiver the layout that minimizes the estimated cost of all the
// vector kernels' accesses to it. A field keeps the layout that the front end gave it if they never access
// it, if the receiver is Unaligned, or if it belongs to a slice and its group is not all in [movableFields].
func chooseLayouts(funcs []*tree.Func) {
	groups, movable := map[*tree.Field]*fieldGroup{}, movableFields(funcs)
	for _, f := range funcs {
		if f.PureGo || f.Receiver == nil || f.Receiver.Unaligned {
			continue
		}
		f.Analyze()
		a := addressAnalysis{f, definitions(f)}
		for s, weight := range Weights(f, BodyWeight) {
			if isWordAccess(s) && (s.Region == f.Receiver || slices.ContainsFunc(s.Fields, func(f *tree.Field) bool { return movable[f] })) {
				groupOf(groups, s.Fields).add(s, a.hasUniformOffset(s), weight*a.scanFactor(s))
			}
		}
	}
	for field, g := range groups {
		if field.Slice == nil || !slices.ContainsFunc(g.fields, func(f *tree.Field) bool { return !movable[f] }) {
			field.Layout = g.best()
		}
	}
}

// groupOf merges the groups of the given fields into one, and returns that group. It updates groups, which
// holds the group of each field.
func groupOf(groups map[*tree.Field]*fieldGroup, fields []*tree.Field) *fieldGroup {
	g := groups[fields[0]]
	if g == nil {
		g = new(fieldGroup)
	}
	for _, field := range fields {
		switch other := groups[field]; other {
		case g:
		case nil:
			g.fields, groups[field] = append(g.fields, field), g
		default:
			g.fields, g.words = append(g.fields, other.fields...), max(g.words, other.words)
			for layout, cost := range other.costs {
				g.costs[layout] += cost
			}
			for _, moved := range other.fields {
				groups[moved] = g
			}
		}
	}
	return g
}

// add adds the cost of the access s, which runs weight times, under each layout. uniform says whether s has
// the same offset in all lanes.
func (g *fieldGroup) add(s *tree.Stmt, uniform bool, weight float64) {
	costs := [...]float64{tree.InRows: rowCost, tree.BySelect: rowCost, tree.InGoValue: goValueCost}
	if !uniform {
		var words int64
		for _, field := range s.Fields {
			words += field.Count()
		}
		g.words = max(g.words, words)
		costs[tree.InRows], costs[tree.BySelect] = gatherCost, float64(words)
		if s.Op == tree.OpStore {
			costs[tree.InRows] = scatterCost
		}
	}
	for layout, cost := range costs {
		g.costs[layout] += weight * cost
	}
}

// best returns the cheapest of the layouts that the group can have.
func (g *fieldGroup) best() tree.Layout {
	best := tree.InRows
	if g.fields[0].Slice == nil && g.words <= maxSelectedWords && g.costs[tree.BySelect] < g.costs[best] {
		best = tree.BySelect
	}
	cost := g.costs[best]
	if g.fields[0].Slice != nil {
		cost += sliceCopyCost
	}
	if g.costs[tree.InGoValue] < cost {
		best = tree.InGoValue
	}
	return best
}

// layoutOf returns the layout of the fields that the access s touches. For memory outside the receiver
// and its slices, the region determines the layout.
func layoutOf(f *tree.Func, s *tree.Stmt) tree.Layout {
	switch {
	case s.Region == f.Receiver, s.Region.Space == tree.Heap && s.Fields != nil && s.Fields[0].Slice != nil:
		return s.Fields[0].Layout
	case s.Region.Space == tree.Heap:
		return tree.InGoValue
	}
	return tree.InRows
}

// applyLayouts rewrites accesses to match the layouts that chooseLayouts has chosen. The front end has
// addressed all of the receiver as rows, and the elements of a model's slices as Go memory.
func applyLayouts(f *tree.Func) {
	f.Analyze()
	goValues, a := &tree.Region{Space: tree.Heap}, addressAnalysis{f, definitions(f)}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		switch {
		case !isWordAccess(s):
		case s.Region != f.Receiver:
			if s.Region.Space == tree.Heap && layoutOf(f, s) == tree.InRows {
				a.moveToRows(b, s)
			}
		case layoutOf(f, s) == tree.InGoValue:
			s.Region, s.A = goValues, b.goValueAddress(s.A)
		case layoutOf(f, s) == tree.BySelect && !f.Uniform(s.A):
			b.bySelect(s)
			return true
		}
		return false
	})
}

// goValueAddress adds code for the Heap index of the given word of the current lane's Go value, and returns
// that index. word may be absent, for word 0. It adds ValuesParam to the function's parameters.
func (b *builder) goValueAddress(word tree.Var) tree.Var {
	first := b.Compute(tree.Int, tree.Stmt{Op: tree.OpParam, Imm: b.Param(ValuesParam)})
	lane := b.Compute(tree.Int, tree.Stmt{Op: tree.OpLane})
	start := b.Op(tree.OpAdd, first, b.Op(tree.OpMulLow, lane, b.Int(int64(b.Receiver.Words))))
	if word == 0 {
		return start
	}
	return b.Op(tree.OpAdd, start, word)
}

// bySelect adds the replacement for the access s under the layout BySelect. It accesses every word that
// s can reach, and uses the index to select a load's result or to guard each store.
func (b *builder) bySelect(s *tree.Stmt) {
	x := b.Int(0)
	for i, field := range s.Fields {
		for j, word := range field.Words() {
			one := &tree.Stmt{Region: s.Region, Fields: slices.Clone(s.Fields[i : i+1]), Imm: word}
			switch isHere := b.equalConst(s.A, word-s.Imm); {
			case s.Op == tree.OpStore:
				b.ifThen(isHere, tree.InLine, func() { b.store(one, s.B) })
			case i+j == 0: // the first word is the result unless a later one is selected
				x = b.load(one)
			default:
				x = b.Select(isHere, b.load(one), x)
			}
		}
	}
	if s.Op == tree.OpLoad {
		b.Set(s.Dst, x)
	}
}

// expandRecords replaces each Record, the address of an array's element, with a multiplication and an addition.
func expandRecords(f *tree.Func) {
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		switch length, constant := f.Constant(s.C); {
		case s.Op != tree.OpRecord:
			return false
		case s.B == 0:
			b.Set(s.Dst, s.A)
		case constant && length <= 1<<32 && s.Imm&(s.Imm-1) != 0 && !f.PureGo:
			// The index fits 32 bits, so the cheaper MulLow will do. A power of two is left to become a shift.
			b.Set(s.Dst, b.Op(tree.OpAdd, b.Op(tree.OpMulLow, s.B, f.Int(s.Imm)), s.A))
		default:
			b.Set(s.Dst, b.Op(tree.OpAdd, b.Op(tree.OpMul, s.B, f.Int(s.Imm)), s.A))
		}
		return true
	})
}
