package frontend

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

const module = "github.com/lockstep/lockstep"

// Features are the parts of the event list that a model's kernels leave out unless it uses them.
type Features struct {
	Ranks   bool // intrinsic.GiveRank and Ranked
	Cancels bool // intrinsic.MarkCancel and Cancels
}

// Union returns the features that are in either set.
func (f Features) Union(other Features) Features {
	return Features{f.Ranks || other.Ranks, f.Cancels || other.Cancels}
}

// SetFeatures answers the kernel's tests for the features that any step of its model uses.
func (k *Kernel) SetFeatures(f Features) {
	for s, name := range k.featureTests {
		s.A = k.Tree.Bool(name == "Ranked" && f.Ranks || name == "Cancels" && f.Cancels)
	}
}

func (t *translator) ownIntrinsic(e *ast.CallExpr, function *types.Func) []value {
	arguments := t.arguments(e, nil)
	boolean := func(x tree.Var) []value { return []value{{typ: types.Typ[types.Bool], scalar: x}} }
	switch name := function.Name(); name {
	case "Seldom", "OutOfLine":
		return []value{arguments[0].value}
	case "Ranked", "Cancels":
		test := &tree.Stmt{Op: tree.OpCopy, Dst: t.f.Temporary(tree.Bool), A: t.f.Bool(true)}
		t.add(test)
		t.kernel.featureTests[test] = name
		return boolean(test.Dst)
	case "OutsideKernel":
		return boolean(t.f.Bool(false))
	case "Portable":
		return boolean(t.f.Bool(t.kernel.Portable))
	case "CanBuffer":
		return boolean(t.compute(tree.Bool, tree.Stmt{Op: tree.OpCanBuffer}))
	case "CanBufferStandard":
		return boolean(t.compute(tree.Bool, tree.Stmt{Op: tree.OpCanBuffer, Imm: 1}))
	case "Take":
		return []value{t.take(e, arguments[0].value, arguments[1].value)}
	case "NextEvent", "AddEvent", "Cancel":
		return t.external(function, arguments)
	case "GiveRank":
		t.kernel.Features.Ranks = true
	case "MarkCancel":
		t.kernel.Features.Cancels = true
	case "Grow":
		slice := t.dereference(e, arguments[0].value)
		t.inEach(slice, func(l location) { t.grow(l, sizeOf(elementOf(slice.typ)), arguments[1].scalar) })
	default:
		panic("front: no intrinsic is named " + name)
	}
	return nil
}

func (t *translator) external(function *types.Func, arguments []argument) (results []value) {
	s := &tree.Stmt{Op: tree.OpExternal, Name: function.Name()}
	for _, a := range arguments {
		s.Values = append(s.Values, a.scalar)
	}
	for v := range function.Signature().Results().Variables() {
		results = append(results, value{typ: v.Type(), scalar: t.f.Temporary(kindOf(v.Type()))})
		s.Results = append(s.Results, results[len(results)-1].scalar)
	}
	t.add(s)
	return results
}

// take emits a Take. It names no region unless the stream is sure to be part of a model, outside its lines and pools.
func (t *translator) take(at ast.Node, stream, recipe value) value {
	s := &tree.Stmt{Op: tree.OpTake, Dst: t.f.Temporary(tree.Float)}
	s.Fields = eachMember(stream.pointer.members, (*member).allFields)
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
	t.add(s)
	return value{typ: types.Typ[types.Float64], scalar: s.Dst}
}

// isCallOf reports whether an expression is a call of an intrinsic.
func (t *translator) isCallOf(e ast.Expr, name string) bool {
	call, ok := e.(*ast.CallExpr)
	if !ok {
		return false
	}
	callee := typeutil.StaticCallee(t.info(), call)
	return callee != nil && callee.Name() == name && callee.FullName() == load.IntrinsicPackage+"."+name
}

// isNever reports whether a condition is an intrinsic that is false in this kernel.
func (t *translator) isNever(e ast.Expr) bool {
	buffers := t.kernel.Model != nil && !t.kernel.Rare
	return t.isCallOf(e, "OutsideKernel") || !t.kernel.Portable && t.isCallOf(e, "Portable") ||
		!buffers && (t.isCallOf(e, "CanBuffer") || t.isCallOf(e, "CanBufferStandard"))
}

// placementOf returns where the body of an if with a condition goes.
func (t *translator) placementOf(condition ast.Expr) tree.Placement {
	switch {
	case t.isCallOf(condition, "Seldom"):
		return tree.Seldom
	case t.isCallOf(condition, "OutOfLine"):
		return tree.OutOfLine
	}
	return tree.InLine
}

// staysInMemory reports whether a type is a struct that starts with an InMemory.
func staysInMemory(typ types.Type) bool {
	s, ok := typ.Underlying().(*types.Struct)
	return ok && s.NumFields() > 0 && s.Field(0).Type().String() == load.IntrinsicPackage+".InMemory"
}

// grow has Go lengthen the slice at a location. That changes its header, and moves its elements.
func (t *translator) grow(l location, elementSize int64, length tree.Var) {
	if t.kernel.Model == nil || l.object != t.self && l.object != t.owned {
		t.refuse(nil, "a line, a histogram or an event list that is not part of a marked model",
			"keep it in a field of the model, and pass a pointer to it rather than a copy")
	}
	fields := eachMember(l.members, func(m *member) []*tree.Field { return union(m.covered(), m.elements().allFields()) })
	t.add(&tree.Stmt{Op: tree.OpGrow, Region: l.region, Fields: fields, A: t.wordOf(l), B: length, Imm: elementSize})
}
