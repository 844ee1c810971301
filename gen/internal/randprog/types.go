package randprog

import (
	"fmt"
	"slices"
)

// A kind is a category of Go types. The scalar kinds come first.
type kind int

const (
	integer kind = iota
	float
	boolean
	structure
	array
	pointer
	slice
	opaque // a library type, used only by the statements that are generated specially for it
)

// A typ is a Go type. Two are the same if their names and kinds are.
type typ struct {
	name     string
	kind     kind
	bits     int // of an integer; 0 for a float
	signed   bool
	fields   []*typ // named by fieldName
	elem     *typ
	length   int  // of an array; 0 for a slice
	readOnly bool // nothing is written through the pointer or slice, so it may point into a package-level variable

	item    *typ    // the element type of a sim.Line, sim.PriorityLine, sim.Resource or store
	feature feature // of an object that processes share: which kind it is

	declared bool // the program declares it, so a helper may be a method of it; not set for a model
	large    bool // it is never copied or compared as a whole: a long array, a record program's receiver, or a model

	// These apply only to the type of one particular struct field.
	tag      string // the value of its sim struct tag
	constant bool   // only a model's Start and Finish assign to it
}

var (
	intType     = &typ{name: "int", bits: 64, signed: true}
	uintType    = &typ{name: "uint", bits: 64}
	uint8Type   = &typ{name: "uint8", bits: 8}
	uint16Type  = &typ{name: "uint16", bits: 16}
	uint32Type  = &typ{name: "uint32", bits: 32}
	uint64Type  = &typ{name: "uint64", bits: 64}
	float64Type = &typ{name: "float64", kind: float}
	boolType    = &typ{name: "bool", kind: boolean}
	streamType  = &typ{name: "random.Stream", kind: opaque}

	unsignedTypes = []*typ{uintType, uint8Type, uint16Type, uint32Type, uint64Type}
	integerTypes  = append([]*typ{
		intType,
		{name: "int8", bits: 8, signed: true},
		{name: "int16", bits: 16, signed: true},
		{name: "int32", bits: 32, signed: true},
		{name: "int64", bits: 64, signed: true},
	}, unsignedTypes...)
)

func arrayOf(length int, elem *typ) *typ {
	return &typ{name: fmt.Sprintf("[%d]%s", length, elem.name), kind: array, elem: elem, length: length}
}

func pointerTo(elem *typ, readOnly bool) *typ {
	return &typ{name: "*" + elem.name, kind: pointer, elem: elem, readOnly: readOnly}
}

func sliceOf(elem *typ, readOnly bool) *typ {
	return &typ{name: "[]" + elem.name, kind: slice, elem: elem, readOnly: readOnly}
}

func fieldName(i int) string { return string(rune('a' + i)) }
func letter(i int) string    { return string(rune('A' + i)) }

func (t *typ) is(u *typ) bool    { return t.name == u.name && t.kind == u.kind }
func (t *typ) isInteger() bool   { return t.kind == integer }
func (t *typ) isScalar() bool    { return t.kind <= boolean }
func (t *typ) isSequence() bool  { return t.kind == array || t.kind == slice }
func (t *typ) isReference() bool { return t.kind == pointer || t.kind == slice }

// isAggregate reports whether t is an array or a struct, and is plain.
func (t *typ) isAggregate() bool { return !t.isScalar() && t.isPlain() }

// isPlain reports whether t consists only of scalars and is not large, so that it can be copied and
// compared.
func (t *typ) isPlain() bool {
	if t.large {
		return false
	}
	switch t.kind {
	case structure:
		return !slices.ContainsFunc(t.fields, func(f *typ) bool { return !f.isPlain() })
	case array:
		return t.elem.isPlain()
	default:
		return t.isScalar()
	}
}

// words counts the scalars in a plain type.
func (t *typ) words() int {
	if t.kind == array {
		return t.length * t.elem.words()
	}
	n := 0
	for _, f := range t.fields {
		n += f.words()
	}
	return max(n, 1)
}

// chooseTypes picks the scalar and aggregate types of a general program.
func (g *generator) chooseTypes() {
	g.scalars = []*typ{pick(g, integerTypes...)}
	for i := range g.between(1, 3) {
		t := pick(g, pick(g, integerTypes...), pick(g, integerTypes...), intType, float64Type, float64Type, boolType)
		if g.chance(15) {
			named := *t
			named.name, named.declared = g.globalName("Kind"+letter(i)), true
			g.declare("type %s %s", named.name, t.name)
			t = &named
		}
		g.scalars = append(g.scalars, t)
	}
	for i := range pick(g, 0, 0, 1, 1, 2, 3) {
		g.aggregates = append(g.aggregates, g.newAggregate(i))
	}
}

// newAggregate returns a new array or struct type. Some have more than 16 words, which a compiler
// is likely to keep in memory and not in registers.
func (g *generator) newAggregate(number int) *typ {
	if g.chance(55) {
		elem := g.plainType()
		if elem.words() > 8 {
			elem = g.scalarType()
		}
		return arrayOf(pick(g, 1, 2, 3, 4, 5, 8, 16/elem.words()+g.between(1, 4)), elem)
	}
	fields := make([]*typ, g.between(2, 4))
	for i := range fields {
		fields[i] = pick(g, g.plainType(), g.scalarType(), boolType, pick(g, integerTypes...))
	}
	return g.declareStruct("Struct"+letter(number), fields)
}

// newReceiver returns a type for the receiver of a general program.
func (g *generator) newReceiver() *typ {
	fields := []*typ{g.scalarType()}
	for range g.between(1, 4) {
		fields = append(fields, pick(g,
			g.plainType(), pick(g, integerTypes...), arrayOf(pick(g, 3, 4, 18), g.scalarType()),
			sliceOf(g.scalarType(), false), sliceOf(g.plainType(), false), pointerTo(g.plainType(), true), streamType))
	}
	return g.declareStruct("Receiver", fields)
}

func (g *generator) declareStruct(stem string, fields []*typ) *typ {
	t := &typ{name: g.globalName(stem), kind: structure, fields: fields, declared: true}
	g.declare("type %s struct {\n%s\n}", t.name, fieldList(fields))
	return t
}

func fieldList(fields []*typ) string {
	text := make([]string, len(fields))
	for i, f := range fields {
		text[i] = fieldName(i) + " " + f.name
		if f.tag != "" {
			text[i] += fmt.Sprintf(" `sim:%q`", f.tag)
		}
	}
	return lines(text...)
}

func (g *generator) scalarType() *typ { return pick(g, g.scalars...) }

func (g *generator) integerType() *typ {
	if g.chance(20) {
		return pick(g, integerTypes...)
	}
	return pick(g, filter(g.scalars, (*typ).isInteger)...)
}

func (g *generator) plainType() *typ {
	if len(g.aggregates) > 0 && g.chance(45) {
		return pick(g, g.aggregates...)
	}
	return g.scalarType()
}

func (g *generator) parameterType(readOnly bool) *typ {
	return pick(g, g.scalarType(), g.scalarType(), g.plainType(), g.plainType(),
		pointerTo(g.plainType(), readOnly), sliceOf(g.plainType(), readOnly))
}

// declareTables declares up to two read-only package-level variables, and adds them to g.tables.
func (g *generator) declareTables() {
	for i := range pick(g, 0, 1, 1, 2) {
		elem := g.plainType()
		t := pick(g, elem, arrayOf(g.between(2, 9), g.scalarType()), sliceOf(elem, true), sliceOf(sliceOf(g.scalarType(), true), true))
		table := &variable{name: g.globalName("table" + letter(i)), typ: t, immutable: true, uniform: true}
		g.declare("var %s = %s", table.name, g.literal(t))
		g.tables = append(g.tables, table)
	}
}
