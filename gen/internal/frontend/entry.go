package frontend

import (
	"fmt"
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Passing is the way in which an argument or result crosses to a kernel.
type Passing uint8

// The ways, each with what the field of the frame holds.
const (
	Words      Passing = iota // the caller's slice of 8-byte numbers
	Halves                    // the caller's slice of 4-byte numbers
	ByAddress                 // the address of the caller's slice of anything else
	SharedWord                // the bits of a shared number or boolean
	SharedCopy                // the address of a copy of anything else that is shared
)

// A Port is an argument or a result of a marked function.
type Port struct {
	*types.Var
	Field   string
	Passing Passing

	column *tree.Region
	behind *object // what the argument's pointer or slices reach
}

// Writes reports whether the kernel may write through the argument.
func (p Port) Writes() bool { return p.behind != nil && p.behind.written }

// Refers reports whether the argument has a pointer or a slice.
func (p Port) Refers() bool { return contains(p.Type(), reference) }

// entry translates the marked function, between the loading of its arguments and
// the storing of its results.
func (t *translator) entry() {
	k := t.kernel
	k.Entry = &tree.Site{Position: t.Program.Fset.Position(k.Decl.Name.Pos()), Function: k.Name()}
	t.call, t.site = nil, k.Entry
	t.begin(&t.root, k.Func, bind(k.Signature().TypeParams(), k.TypeArguments()), nil)
	t.declarePorts()

	if receiver, _ := k.Inputs(); receiver != nil {
		t.declareReceiver(receiver)
	}
	for _, p := range k.Args {
		t.declare(p.Var, t.loadArgument(p))
	}
	for i, v := range t.body() {
		t.storeResult(k.Results[i], v)
	}
	// What an argument points to may be a table as well.
	if t.tables.region.ReadOnly && slices.ContainsFunc(k.Args, Port.Writes) {
		t.tables.region.ReadOnly, t.again = false, true
	}
}

func (t *translator) declarePorts() {
	k := t.kernel
	for _, v := range slices.Concat(parameters(k.Func), slices.Collect(k.Signature().Results().Variables())) {
		t.admit(declaration{v}, t.concrete(v.Type()))
	}
	for v := range k.Signature().Results().Variables() {
		if contains(v.Type(), reference) || contains(v.Type(), opaque) {
			t.refuse(declaration{v}, "a result of a marked function that has more than numbers and booleans", "return an index, or leave this function unmarked and mark its caller")
		}
	}
	if k.Args != nil || k.Results != nil {
		return
	}
	_, params := k.Inputs()
	for _, v := range params {
		k.Args = append(k.Args, t.newPort(v, fmt.Sprint("Arg", len(k.Args)), slices.Contains(k.Shared, v.Name())))
	}
	for v := range k.Signature().Results().Variables() {
		k.Results = append(k.Results, t.newPort(v, fmt.Sprint("Result", len(k.Results)), false))
	}
}

func (t *translator) newPort(v *types.Var, field string, shared bool) Port {
	p := Port{Var: v, Field: field, Passing: ByAddress}
	switch isScalar, size := classOf(v.Type()) == scalar, sizeOf(v.Type()); {
	case shared && isScalar:
		p.Passing = SharedWord
	case shared:
		p.Passing = SharedCopy
	case isScalar && size >= 4:
		p.Passing = map[int64]Passing{8: Words, 4: Halves}[size]
		p.column = t.addRegion(&tree.Region{Space: tree.Column, Name: field, Narrow: size == 4})
	default:
		p.behind = t.newArea(&tree.Region{Space: tree.Heap})
	}
	return p
}

// lanesElement returns the place of a lane's element in the caller's slice.
func (t *translator) lanesElement(p Port) place {
	lane := t.compute(tree.Int, tree.Stmt{Op: tree.OpLane})
	element := t.atAddress(p.behind, p.Type(), t.plus(t.param(p.Field), t.times(lane, sizeOf(p.Type()))))
	element.text = fmt.Sprintf("the lanes' elements of a []%s", types.TypeString(p.Type(), types.RelativeTo(t.kernel.Pkg())))
	return element
}

func (t *translator) loadArgument(p Port) value {
	typ := p.Type()
	switch {
	case p.Passing == SharedWord:
		return value{typ: typ, scalar: t.decode(t.param(p.Field), typ)}
	case p.Passing == SharedCopy:
		return t.read(t.tableAt(p.Field, typ))
	case p.Passing != ByAddress:
		return value{typ: typ, scalar: t.decode(t.loadWord(p.column, nil, 0, ""), typ)}
	case isPointer(typ): // unlike other pointers in memory, it may be written through
		element := t.lanesElement(p)
		address := t.loadWord(t.tables.region, nil, element.locations[0].word, element.text)
		return value{typ: typ, pointer: t.pointerInto(p.behind, typ, func(int64) tree.Var { return address })}
	}
	return t.read(t.lanesElement(p))
}

func (t *translator) storeResult(p Port, v value) {
	if p.Passing == ByAddress {
		t.write(t.lanesElement(p), v)
		return
	}
	t.add(&tree.Stmt{Op: tree.OpStore, Region: p.column, B: t.encode(v.scalar), Size: 8})
}
