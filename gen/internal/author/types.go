package author

import (
	"fmt"
	"slices"
)

type kind int

const (
	integer kind = iota
	float
	boolean
	structure
	array
	pointer
	slice
	opaque // only the statements that are written for it use it
)

// A typ is a Go type. Two are the same if their names and kinds are.
type typ struct {
	name   string
	kind   kind
	bits   int
	signed bool
	fields []*typ // named by fieldName
	elem   *typ
	length int
	view   bool // the pointer or slice may lead to a table, so nothing is written through it

	item *typ // of a line or a resource

	declared bool // by the program, so it can have methods
	large    bool // so it is not copied or compared as a whole

	// These are for the type of one field.
	tag      string
	constant bool // only a model's Start and Finish assign to it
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

func pointerTo(elem *typ, view bool) *typ {
	return &typ{name: "*" + elem.name, kind: pointer, elem: elem, view: view}
}

func sliceOf(elem *typ, view bool) *typ {
	return &typ{name: "[]" + elem.name, kind: slice, elem: elem, view: view}
}

func fieldName(i int) string { return string(rune('a' + i)) }
func letter(i int) string    { return string(rune('A' + i)) }

func (t *typ) is(u *typ) bool    { return t.name == u.name && t.kind == u.kind }
func (t *typ) isInteger() bool   { return t.kind == integer }
func (t *typ) isScalar() bool    { return t.kind <= boolean }
func (t *typ) isSequence() bool  { return t.kind == array || t.kind == slice }
func (t *typ) isReference() bool { return t.kind == pointer || t.kind == slice }
func (t *typ) isAggregate() bool { return !t.isScalar() && t.isPlain() }

// isPlain reports whether t is all scalars, and so can be copied and compared.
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

func (a *author) chooseTypes() {
	a.scalars = []*typ{pick(a, integerTypes...)}
	for i := range a.between(1, 3) {
		t := pick(a, pick(a, integerTypes...), pick(a, integerTypes...), intType, float64Type, float64Type, boolType)
		if a.chance(15) {
			named := *t
			named.name, named.declared = a.global("Kind"+letter(i)), true
			a.declare("type %s %s", named.name, t.name)
			t = &named
		}
		a.scalars = append(a.scalars, t)
	}
	for i := range pick(a, 0, 0, 1, 1, 2, 3) {
		a.aggregates = append(a.aggregates, a.newAggregate(i))
	}
}

// newAggregate makes some types of more than 16 words, which a compiler is
// likely to keep in memory and not in registers.
func (a *author) newAggregate(number int) *typ {
	if a.chance(55) {
		elem := a.plainType()
		if elem.words() > 8 {
			elem = a.scalarType()
		}
		return arrayOf(pick(a, 1, 2, 3, 4, 5, 8, 16/elem.words()+a.between(1, 4)), elem)
	}
	fields := make([]*typ, a.between(2, 4))
	for i := range fields {
		fields[i] = pick(a, a.plainType(), a.scalarType(), boolType, pick(a, integerTypes...))
	}
	return a.declareStruct("Record"+letter(number), fields)
}

// newReceiver returns a type for the receiver of a general program.
func (a *author) newReceiver() *typ {
	fields := []*typ{a.scalarType()}
	for range a.between(1, 4) {
		fields = append(fields, pick(a,
			a.plainType(), pick(a, integerTypes...), arrayOf(pick(a, 3, 4, 18), a.scalarType()),
			sliceOf(a.scalarType(), false), sliceOf(a.plainType(), false), pointerTo(a.plainType(), true), streamType))
	}
	return a.declareStruct("Receiver", fields)
}

func (a *author) declareStruct(stem string, fields []*typ) *typ {
	t := &typ{name: a.global(stem), kind: structure, fields: fields, declared: true}
	a.declare("type %s struct {\n%s\n}", t.name, fieldList(fields))
	return t
}

func fieldList(fields []*typ) string {
	text := make([]string, len(fields))
	for i, f := range fields {
		if text[i] = fieldName(i) + " " + f.name; f.tag != "" {
			text[i] += fmt.Sprintf(" `sim:%q`", f.tag)
		}
	}
	return lines(text...)
}

func (a *author) scalarType() *typ { return pick(a, a.scalars...) }

func (a *author) integerType() *typ {
	if a.chance(20) {
		return pick(a, integerTypes...)
	}
	return pick(a, filter(a.scalars, (*typ).isInteger)...)
}

func (a *author) plainType() *typ {
	if len(a.aggregates) > 0 && a.chance(45) {
		return pick(a, a.aggregates...)
	}
	return a.scalarType()
}

func (a *author) parameterType(view bool) *typ {
	return pick(a, a.scalarType(), a.scalarType(), a.plainType(), a.plainType(),
		pointerTo(a.plainType(), view), sliceOf(a.plainType(), view))
}

func (a *author) declareTables() {
	for i := range pick(a, 0, 1, 1, 2) {
		elem := a.plainType()
		t := pick(a, elem, arrayOf(a.between(2, 9), a.scalarType()), sliceOf(elem, true), sliceOf(sliceOf(a.scalarType(), true), true))
		table := &variable{name: a.global("table" + letter(i)), typ: t, fixed: true, uniform: true}
		a.declare("var %s = %s", table.name, a.literal(t))
		a.tables = append(a.tables, table)
	}
}
