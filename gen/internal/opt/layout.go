package opt

import (
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// ValuesParam names the parameter that has the address, over 8, of the first lane's Go value.
const ValuesParam = "Values"

// About how many cycles an access takes for a vector, by the layout of its field.
const (
	rowCost     = 1
	valueCost   = 4 // lane by lane, but it shares its loads or stores with its neighbours
	gatherCost  = 12
	scatterCost = 20
)

// mostSelected is the most words among which a field may be found by selects.
const mostSelected = 3

// A fieldGroup is fields that must have one layout, because an access may reach any of them.
type fieldGroup struct {
	fields []*tree.Field
	costs  [tree.InValue + 1]float64
	words  int64 // the most that one access can reach
}

// chooseLayouts gives each field of a receiver the layout in which all the kernels' accesses cost least.
func chooseLayouts(funcs []*tree.Func) {
	groups, movable := map[*tree.Field]*fieldGroup{}, movableFields(funcs)
	for _, f := range funcs {
		if f.Scalar || f.Receiver == nil || f.Receiver.Unpadded {
			continue
		}
		f.Analyze()
		a := addressing{f, definitions(f)}
		for s, weight := range Weights(f) {
			if isAccess(s) && (s.Region == f.Receiver || slices.ContainsFunc(s.Fields, func(f *tree.Field) bool { return movable[f] })) {
				groupOf(groups, s.Fields).add(s, a.isUniform(s), weight*a.scanFactor(s))
			}
		}
	}
	for field, g := range groups {
		if field.Slice == nil || !slices.ContainsFunc(g.fields, func(f *tree.Field) bool { return !movable[f] }) {
			field.Layout = g.best()
		}
	}
}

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

func (g *fieldGroup) add(s *tree.Stmt, uniform bool, weight float64) {
	costs := [...]float64{rowCost, rowCost, valueCost}
	if !uniform {
		var words int64
		for _, field := range s.Fields {
			words += field.Count()
		}
		g.words = max(g.words, words)
		if costs[tree.InRows], costs[tree.BySelect] = gatherCost, float64(words); s.Op == tree.OpStore {
			costs[tree.InRows] = scatterCost
		}
	}
	for layout, cost := range costs {
		g.costs[layout] += weight * cost
	}
}

func (g *fieldGroup) best() tree.Layout {
	best := tree.InRows
	if g.fields[0].Slice == nil && g.words <= mostSelected && g.costs[tree.BySelect] < g.costs[best] {
		best = tree.BySelect
	}
	if g.costs[tree.InValue] < g.costs[best] {
		best = tree.InValue
	}
	return best
}

// layoutOf returns that of an access's fields. Outside the receiver it follows from the region.
func layoutOf(f *tree.Func, s *tree.Stmt) tree.Layout {
	switch {
	case s.Region == f.Receiver, s.Region.Space == tree.Heap && s.Fields != nil && s.Fields[0].Slice != nil:
		return s.Fields[0].Layout
	case s.Region.Space == tree.Heap:
		return tree.InValue
	}
	return tree.InRows
}

// applyLayouts rewrites the accesses to the fields that do not lie where the front end has put them.
func applyLayouts(f *tree.Func) {
	f.Analyze()
	values, a := &tree.Region{Space: tree.Heap}, addressing{f, definitions(f)}
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		switch {
		case !isAccess(s):
		case s.Region != f.Receiver:
			if s.Region.Space == tree.Heap && layoutOf(f, s) == tree.InRows {
				a.moveToRows(b, s)
			}
		case layoutOf(f, s) == tree.InValue:
			s.Region, s.A = values, b.inValue(s.A)
		case layoutOf(f, s) == tree.BySelect && !f.Uniform(s.A):
			b.bySelect(s)
			return true
		}
		return false
	})
}

// inValue returns the index in the Heap of a word of the lane's Go value.
func (b *builder) inValue(word tree.Var) tree.Var {
	first := b.compute(tree.Int, tree.Stmt{Op: tree.OpParam, Imm: b.Param(ValuesParam)})
	lane := b.compute(tree.Int, tree.Stmt{Op: tree.OpLane})
	start := b.op(tree.OpAdd, first, b.op(tree.OpMulLow, lane, b.Int(int64(b.Receiver.Words))))
	if word == 0 {
		return start
	}
	return b.op(tree.OpAdd, start, word)
}

// bySelect adds an access to every word that s can reach.
func (b *builder) bySelect(s *tree.Stmt) {
	x := b.Int(0)
	for i, field := range s.Fields {
		for j, word := range field.Words() {
			one := &tree.Stmt{Region: s.Region, Fields: slices.Clone(s.Fields[i : i+1]), Imm: word}
			switch isHere := b.equal(s.A, word-s.Imm); {
			case s.Op == tree.OpStore:
				b.when(isHere, tree.InLine, func() { b.store(one, s.B) })
			case i+j == 0:
				x = b.load(one)
			default:
				x = b.choose(isHere, b.load(one), x)
			}
		}
	}
	if s.Op == tree.OpLoad {
		b.set(s.Dst, x)
	}
}

// expandRecords turns each Record into arithmetic.
func expandRecords(f *tree.Func) {
	rewriteAll(f, func(b *builder, s *tree.Stmt) bool {
		switch length, constant := f.Constant(s.C); {
		case s.Op != tree.OpRecord:
			return false
		case s.B == 0:
			b.set(s.Dst, s.A)
		case constant && length <= 1<<32 && s.Imm&(s.Imm-1) != 0 && !f.Scalar:
			b.set(s.Dst, b.op(tree.OpAdd, b.op(tree.OpMulLow, s.B, f.Int(s.Imm)), s.A))
		default:
			b.set(s.Dst, b.op(tree.OpAdd, b.op(tree.OpMul, s.B, f.Int(s.Imm)), s.A))
		}
		return true
	})
}
