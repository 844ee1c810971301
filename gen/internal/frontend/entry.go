package frontend

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Passing says how an argument or a result is passed between Go and a kernel.
type Passing uint8

// The comment on each Passing says what the operand's field holds in the kernel's frame, the struct
// that its caller fills in. The caller's slice has one element for each lane, and a shared argument is
// one value for all lanes.
const (
	Words      Passing = iota // the caller's slice of 8-byte numbers
	HalfWords                 // the caller's slice of 4-byte numbers
	ByAddress                 // the address of the first element of the caller's slice, for any other type of element
	SharedWord                // the bits of a shared number or boolean
	SharedCopy                // the address of a copy of a shared argument of any other type
)

// An Operand is an argument or a result of a marked function.
type Operand struct {
	*types.Var
	Field   string // its name in the kernel's frame
	Passing Passing

	column *tree.Region // the caller's slice, for Words and HalfWords
	// memory is for ByAddress. One object stands for all that the kernel may write through the argument: the
	// lanes' elements, the elements of slices in them, and the target of a pointer argument.
	memory *object
}

// Writes reports whether the kernel may write through the argument.
func (p Operand) Writes() bool { return p.memory != nil && p.memory.written }

// HasReferences reports whether the argument's type contains a pointer or a slice.
func (p Operand) HasReferences() bool { return subset.Contains(p.Type(), subset.Reference) }

// entry translates the marked function: it loads the arguments, runs the body and stores the results.
func (t *translator) entry() {
	k := t.kernel
	k.Entry = &tree.Site{Position: t.Program.Fset.Position(k.Decl.Name.Pos()), Function: k.Name()}
	t.call, t.Site = nil, k.Entry
	t.pushCall(&t.root, k.Func, newBindings(k.Signature().TypeParams(), k.TypeArguments()), nil)
	t.declareOperands()

	if receiver, _ := k.Inputs(); receiver != nil {
		t.declareReceiver(receiver)
	}
	for _, p := range k.Args {
		t.declare(p.Var, t.loadArgument(p))
	}
	for i, v := range t.body() {
		t.storeResult(k.Results[i], v)
	}
	// An argument that the kernel writes through may point into a table, such as a package-level variable.
	// So translate again without assuming that tables are constant.
	if t.tables.region.ReadOnly && slices.ContainsFunc(k.Args, Operand.Writes) {
		t.tables.region.ReadOnly, t.needsAnotherRound = false, true
	}
}

// declareOperands checks the types in the marked function's signature. In the first round it also
// creates the kernel's Args and Results.
func (t *translator) declareOperands() {
	k := t.kernel
	for _, v := range slices.Concat(parameters(k.Func), slices.Collect(k.Signature().Results().Variables())) {
		t.requireType(variableNode{v}, t.concrete(v.Type()))
	}
	for v := range k.Signature().Results().Variables() {
		if subset.Contains(v.Type(), subset.Reference) || subset.Contains(v.Type(), subset.Unsupported) {
			t.reject(variableNode{v}, "a result of a marked function that has more than numbers and booleans", "return an index, or leave this function unmarked and mark its caller")
		}
	}
	if k.Args != nil || k.Results != nil {
		return
	}
	_, params := k.Inputs()
	for _, v := range params {
		k.Args = append(k.Args, t.newOperand(v, fmt.Sprint("Arg", len(k.Args)), slices.Contains(k.Shared, v.Name())))
	}
	for v := range k.Signature().Results().Variables() {
		k.Results = append(k.Results, t.newOperand(v, fmt.Sprint("Result", len(k.Results)), false))
	}
}

// newOperand chooses how v is passed. field is its name in the frame.
func (t *translator) newOperand(v *types.Var, field string, shared bool) Operand {
	p := Operand{Var: v, Field: field, Passing: ByAddress}
	switch isScalar, size := subset.ClassOf(v.Type()) == subset.Scalar, sizeOf(v.Type()); {
	case shared && isScalar:
		p.Passing = SharedWord
	case shared:
		p.Passing = SharedCopy
	case isScalar && size >= 4:
		p.Passing = map[int64]Passing{8: Words, 4: HalfWords}[size]
		p.column = t.addRegion(&tree.Region{Space: tree.Column, Name: field, Narrow: size == 4})
	default:
		p.memory = t.newArea(&tree.Region{Space: tree.Heap})
	}
	return p
}

// laneElement returns the place of the current lane's element in the caller's slice for p, which is
// passed ByAddress.
func (t *translator) laneElement(p Operand) place {
	lane := t.Compute(tree.Int, tree.Stmt{Op: tree.OpLane})
	element := t.atAddress(p.memory, p.Type(), t.plus(t.param(p.Field), t.times(lane, sizeOf(p.Type()))))
	element.text = fmt.Sprintf("the lanes' elements of a []%s", types.TypeString(p.Type(), types.RelativeTo(t.kernel.Pkg())))
	return element
}

func (t *translator) loadArgument(p Operand) value {
	typ := p.Type()
	switch {
	case p.Passing == SharedWord:
		return value{typ: typ, scalar: t.decode(t.param(p.Field), typ)}
	case p.Passing == SharedCopy:
		return t.read(t.tableAt(p.Field, typ))
	case p.Passing != ByAddress: // a column needs no index: each lane has one element
		return value{typ: typ, scalar: t.decode(t.loadWord(p.column, nil, noVar, ""), typ)}
	case isPointer(typ): // unlike other pointers that are loaded from memory, an argument may be written through
		element := t.laneElement(p)
		address := t.loadWord(t.tables.region, nil, element.locations[0].word, element.text)
		return value{typ: typ, pointer: t.pointerInto(p.memory, typ, func(int64) tree.Var { return address })}
	}
	return t.read(t.laneElement(p))
}

func (t *translator) storeResult(p Operand, v value) {
	if p.Passing == ByAddress {
		t.write(t.laneElement(p), v)
		return
	}
	t.Add(&tree.Stmt{Op: tree.OpStore, Region: p.column, B: t.encode(v.scalar), Size: 8})
}
