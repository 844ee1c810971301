package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Features are the optional parts of the event list. A model's kernels include their code only if the
// model uses them.
type Features struct {
	Ranks   bool // set by a call of intrinsic.GiveRank, and tested by intrinsic.Ranked
	Cancels bool // set by a call of intrinsic.MarkCancel, and tested by intrinsic.Cancels
}

// Union returns the features that are in either set.
func (f Features) Union(other Features) Features {
	return Features{f.Ranks || other.Ranks, f.Cancels || other.Cancels}
}

// SetFeatures replaces the kernel's calls of intrinsic.Ranked and intrinsic.Cancels with constants. f
// must be the union of the features of all steps of the model.
func (k *Kernel) SetFeatures(f Features) {
	for s, name := range k.featureTests {
		s.A = k.Tree.Bool(name == "Ranked" && f.Ranks || name == "Cancels" && f.Cancels)
	}
}

// intrinsicCall evaluates a call of a function of package intrinsic, which documents what each one
// means.
func (t *translator) intrinsicCall(e *ast.CallExpr, function *types.Func) []value {
	arguments := t.arguments(e, nil)
	if results, ok := t.processIntrinsic(e, function.Name(), arguments); ok {
		return results
	}
	boolean := func(x tree.Var) []value { return []value{{typ: types.Typ[types.Bool], scalar: x}} }
	switch name := function.Name(); name {
	case "Seldom", "OutOfLine":
		return []value{arguments[0].value}
	case "AnyLane":
		if t.kernel.PureGo {
			return []value{arguments[0].value}
		}
		some := t.Compute(tree.Int, tree.Stmt{Op: tree.OpAny, A: arguments[0].scalar})
		return boolean(t.not(t.Compare(tree.OpEqual, some, t.f.Int(0))))
	case "Ranked", "Cancels":
		test := &tree.Stmt{Op: tree.OpCopy, Dst: t.f.Temporary(tree.Bool), A: t.f.Bool(true)} // SetFeatures replaces A
		t.Add(test)
		t.kernel.featureTests[test] = name
		return boolean(test.Dst)
	case "OutsideKernel":
		return boolean(t.f.Bool(false))
	case "PureGo":
		return boolean(t.f.Bool(t.kernel.PureGo))
	case "CanBuffer":
		return boolean(t.Compute(tree.Bool, tree.Stmt{Op: tree.OpCanBuffer}))
	case "CanBufferStandard":
		return boolean(t.Compute(tree.Bool, tree.Stmt{Op: tree.OpCanBuffer, Imm: 1}))
	case "Take":
		return []value{t.take(e, arguments[0].value, arguments[1].value)}
	case "NextEvent", "RunsNext", "AddEvent", "Cancel":
		return t.externalCall(function, arguments)
	case "GiveRank":
		t.kernel.Features.Ranks = true
	case "MarkCancel":
		t.kernel.Features.Cancels = true
	case "Grow", "GrowRing":
		var kept []tree.Var
		for _, a := range arguments[2:] {
			kept = append(kept, a.scalar)
		}
		slice := t.dereference(e, arguments[0].value)
		t.forEachLocation(slice, func(l location) { t.grow(l, sizeOf(elementOf(slice.typ)), arguments[1].scalar, kept) })
	default:
		panic("frontend: no intrinsic is named " + name)
	}
	return nil
}

// externalCall emits a call of the method of modelrt.Lane that has the same name as function. Only a
// model's pure-Go form makes such calls.
func (t *translator) externalCall(function *types.Func, arguments []argument) (results []value) {
	s := &tree.Stmt{Op: tree.OpExternal, Name: function.Name()}
	for _, a := range arguments {
		s.Values = append(s.Values, a.scalar)
	}
	for v := range function.Signature().Results().Variables() {
		results = append(results, value{typ: v.Type(), scalar: t.f.Temporary(kindOf(v.Type()))})
		s.Results = append(s.Results, results[len(results)-1].scalar)
	}
	t.Add(s)
	return results
}

// take emits a Take, which reads a random stream's next variate from a buffer of variates that were
// drawn in advance. recipe says which distribution the buffer holds. The Take gets a Region only if the
// stream is certain to lie in the model, outside the storage of its waiting lines and pools. The
// optimizer gives no variate buffer to any other stream.
func (t *translator) take(at ast.Node, stream, recipe value) value {
	s := &tree.Stmt{Op: tree.OpTake, Dst: t.f.Temporary(tree.Float)}
	s.Fields = unionOver(stream.pointer.members, (*member).allFields)
	reused := slices.ContainsFunc(stream.pointer.members, func(m *member) bool { return m.reused })
	if p := t.dereference(at, stream); len(p.locations) == 1 && len(p.locations[0].members) > 0 && !reused {
		s.Region, s.A = p.locations[0].region, t.wordOf(p.locations[0])
	}
	for _, leaf := range t.leavesOf(recipe) {
		if leaf.pointer != nil {
			leaf.scalar = leaf.pointer.word
		}
		s.Values = append(s.Values, t.encode(leaf.scalar))
	}
	t.Add(s)
	return value{typ: types.Typ[types.Float64], scalar: s.Dst}
}

// isIntrinsicCall reports whether e is a call of the named intrinsic.
func (t *translator) isIntrinsicCall(e ast.Expr, name string) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	callee := typeutil.StaticCallee(t.info(), call)
	return callee != nil && callee.Name() == name && callee.FullName() == load.IntrinsicPackage+"."+name
}

// isFalseIntrinsic reports whether e is a call of an intrinsic that is always false in this kernel.
func (t *translator) isFalseIntrinsic(e ast.Expr) bool {
	if t.isIntrinsicCall(e, "Uses") {
		return !t.usesFeature(e.(*ast.CallExpr))
	}
	mayBuffer := t.isEventLoop() // no other kernel has variate buffers
	return t.isIntrinsicCall(e, "OutsideKernel") || !t.kernel.PureGo && t.isIntrinsicCall(e, "PureGo") ||
		!mayBuffer && (t.isIntrinsicCall(e, "CanBuffer") || t.isIntrinsicCall(e, "CanBufferStandard"))
}

// isEventLoop reports whether the kernel is a model's step advance, in either form.
func (t *translator) isEventLoop() bool { return t.kernel.Model != nil && !t.kernel.Rare }

// placementOf returns where to lay out the body of an if statement with the given condition: in the hot
// path or away from it.
func (t *translator) placementOf(condition ast.Expr) tree.Placement {
	switch {
	case t.isIntrinsicCall(condition, "Seldom"):
		return tree.Seldom
	case t.isIntrinsicCall(condition, "OutOfLine"):
		return tree.OutOfLine
	}
	return tree.InLine
}

// staysInMemory reports whether typ is a struct whose first field has the type intrinsic.InMemory. That
// marker forbids the optimizer to hold the struct's fields in variables.
func staysInMemory(typ types.Type) bool {
	s, ok := typ.Underlying().(*types.Struct)
	return ok && s.NumFields() > 0 && s.Field(0).Type().String() == load.IntrinsicPackage+".InMemory"
}

// grow emits a Grow, at which the kernel returns to Go to have the slice whose header is at l
// lengthened, and then resumes. The statement counts as writing both the header and the elements, which
// move. For a ring buffer, kept has the range of the indexes in use.
func (t *translator) grow(l location, elementSize int64, length tree.Var, kept []tree.Var) {
	if t.kernel.Model == nil || l.object != t.self && l.object != t.sliceData {
		t.reject(nil, "a line, a histogram or an event list that is not part of a marked model",
			"keep it in a field of the model, and pass a pointer to it rather than a copy")
	}
	fields := unionOver(l.members, func(m *member) []*tree.Field { return union(m.ownFields(), m.elements().allFields()) })
	t.Add(&tree.Stmt{Op: tree.OpGrow, Region: l.region, Fields: fields, A: t.wordOf(l), B: length, Values: slices.Clone(kept), Imm: elementSize})
}
