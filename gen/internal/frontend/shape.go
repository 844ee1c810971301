package frontend

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Shape divides a receiver and the elements of its slices into fields. The kernels
// that share a receiver must be translated with one Shape.
//
// A pointer cannot lead from one of a receiver's parts to another, and its slices do not
// overlap. So the path of selectors by which an access is reached decides what it may touch.
type Shape struct {
	root  *member
	count int
	// hidesStatistics says that Go reads only the statistics that are metrics of a model.
	hidesStatistics bool
}

// A container is the receiver, or the elements of one of its slices.
type container struct {
	*Shape
	parent    *container // nil for the receiver
	element   *member
	header    *tree.Field           // the first of the slice's, if that lies in the receiver
	fields    map[int64]*tree.Field // by word
	recursive bool                  // it also stands for the slices in its elements
}

// A member is a container's element, or a part of one. It stands for that part
// in every element of the arrays around it.
type member struct {
	*container
	typ    types.Type
	name   string
	offset int64 // in bytes, with every index 0
	dims   []tree.Dim
	usage
	inMemory bool
	padded   bool // it is a number or a boolean, and the rest of its word is padding

	parts    map[int64]*member
	contents *container // of a slice
}

// rootOf returns the member that is the whole receiver.
func (s *Shape) rootOf(typ types.Type) *member {
	if s.root == nil {
		s.root = s.newContainer(nil, typ, "").element
	}
	return s.root
}

func (s *Shape) newContainer(parent *container, element types.Type, name string) *container {
	c := &container{Shape: s, parent: parent, fields: map[int64]*tree.Field{}}
	c.element = &member{container: c, typ: element, name: name}
	return c
}

// part returns a field of a struct, or any element of an array. Narrow values may
// share words, so a member that need not start on a word is not divided.
func (m *member) part(i int64) *member {
	if !wordAligned(m.typ) {
		return m
	}
	structure, isStruct := m.typ.Underlying().(*types.Struct)
	if !isStruct {
		i = 0
	}
	if m.parts[i] != nil {
		return m.parts[i]
	}
	p := partOf(m.typ, i)
	inner := &member{container: m.container, typ: p.typ, offset: m.offset + p.offset, dims: m.dims, usage: m.usage}
	inner.inMemory = m.inMemory || staysInMemory(m.typ)
	if isStruct {
		if inner.name = structure.Field(int(i)).Name(); m.name != "" {
			inner.name = m.name + "." + inner.name
		}
		inner.usage = m.ofField(m.typ, int(i))
		isLastInWord := i+1 == countParts(m.typ) || partOf(m.typ, i+1).offset >= p.offset+8
		inner.padded = classOf(p.typ) != aggregate && p.offset%8 == 0 && isLastInWord
	} else {
		inner.name, inner.dims = m.name+"[]", append(slices.Clip(m.dims), tree.Dim{Count: countParts(m.typ), Stride: sizeOf(p.typ) / 8})
	}
	if m.parts == nil {
		m.parts = map[int64]*member{}
	}
	m.parts[i] = inner
	return inner
}

// elements returns the member for the elements of a slice.
func (m *member) elements() *member {
	element := elementOf(m.typ)
	for c := m.container; c.parent != nil && m.contents == nil; c = c.parent {
		if types.Identical(c.element.typ, element) { // a recursive type has paths of any length
			m.contents, c.recursive = c, true
			for _, f := range c.fields {
				f.Stride = 0
			}
		}
	}
	if m.contents == nil {
		m.contents = m.newContainer(m.container, element, m.name+"[]")
		if m.contents.element.usage = m.usage; m.parent == nil {
			m.contents.header = m.covered()[0]
		}
	}
	return m.contents.element
}

// field returns the Field that has so many words in a row, from one of the container's on.
func (m *member) field(word, words int64) *tree.Field {
	if slices.ContainsFunc(m.dims, func(d tree.Dim) bool { return d.Count == 0 }) { // the word is its neighbour's
		m.count++
		return &tree.Field{ID: m.count - 1, Name: m.name, Dims: m.dims}
	}
	if m.fields[word] == nil {
		f := &tree.Field{ID: m.count, Name: m.name, First: word, Dims: m.dims, Slice: m.header, Unread: m.hidesStatistics && m.unread, InMemory: m.inMemory}
		if words > 1 {
			f.Dims = append(slices.Clip(f.Dims), tree.Dim{Count: words, Stride: 1})
		}
		m.fields[word], m.count = f, m.count+1
		if m.header != nil {
			f.Layout = tree.InValue
		}
		if m.header != nil && wordAligned(m.element.typ) && !m.recursive {
			f.Stride = sizeOf(m.element.typ) / 8
		}
	}
	return m.fields[word]
}

// covered returns the Fields of a member that is not divided.
func (m *member) covered() (fields []*tree.Field) {
	if m.parent != nil && !wordAligned(m.element.typ) {
		return []*tree.Field{m.field(0, 1)}
	}
	// The first and the last word may belong to neighbours as well.
	first, last := m.offset/8, (m.offset+max(sizeOf(m.typ), 1)-1)/8
	if fields = append(fields, m.field(first, 1)); last > first+1 {
		fields = append(fields, m.field(first+1, last-first-1))
	}
	if last > first {
		fields = append(fields, m.field(last, 1))
	}
	return fields
}

// allFields returns the Fields of a member and of its parts, without those of its slices' elements.
func (m *member) allFields() (fields []*tree.Field) {
	switch _, isArray := m.typ.Underlying().(*types.Array); {
	case classOf(m.typ) != aggregate || !wordAligned(m.typ):
		return m.covered()
	case isArray:
		return m.part(0).allFields()
	}
	for i := range countParts(m.typ) {
		if sizeOf(partOf(m.typ, i).typ) > 0 {
			fields = union(fields, m.part(i).allFields())
		}
	}
	return fields
}

// union returns a, and then what else b has. It does not change either.
func union[T comparable](a, b []T) []T {
	for _, x := range b {
		if !slices.Contains(a, x) {
			a = append(slices.Clip(a), x)
		}
	}
	return a
}

// eachMember returns what find gives for any of some members.
func eachMember[T comparable](members []*member, find func(*member) []T) (all []T) {
	for _, m := range members {
		all = union(all, find(m))
	}
	return all
}

func partsOf(members []*member, i int64) []*member {
	return eachMember(members, func(m *member) []*member { return []*member{m.part(i)} })
}
