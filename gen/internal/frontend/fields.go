package frontend

import (
	"go/types"
	"slices"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A FieldSet divides a receiver, and the elements of its slices, into [tree.Field] values, the units of
// the optimizer's alias analysis and layout. All kernels that share a receiver must be translated with
// the same FieldSet.
//
// Unified code cannot follow a stored pointer from one part of a receiver to another, and a receiver's
// slices do not overlap. So the chain of selectors in an access determines which words it may touch.
type FieldSet struct {
	root   *member // the whole receiver
	nextID int     // the ID of the next new Field
	// onlyMetricsAreRead is set if Go code reads only those statistics of the model that are reported as
	// metrics.
	onlyMetricsAreRead bool
}

// A container is one contiguous piece of a receiver's memory: the receiver itself, or the elements of
// one of its slices.
type container struct {
	*FieldSet
	parentContainer *container            // holds the slice's header; nil for the receiver
	outermost       *member               // the whole receiver, or any one element of the slice
	header          *tree.Field           // the first Field of the slice's header if that is directly in the receiver, and otherwise nil
	fields          map[int64]*tree.Field // by word offset in the receiver or the element
	recursive       bool                  // the container also stands for the slices of the same type that are nested in its elements
}

// A member is a container's element, or a field or array element nested in it. A member inside an array
// stands for that part of every element of the array.
type member struct {
	*container // shared by all members in it; m.header and m.fields are the container's, not m's own
	typ        types.Type
	name       string     // the path of selectors, such as "stations[].busy"
	offset     int64      // in bytes from the start of the container's element, with every array index 0
	dims       []tree.Dim // the enclosing arrays
	metricUsage
	inMemory bool // the member is in a struct that is marked intrinsic.InMemory
	padded   bool // the member is a leaf field that starts a word, and any rest of that word is padding

	parts    map[int64]*member // caches the results of part
	contents *container        // the elements, if the member is a slice
}

// rootOf returns the member for the whole receiver, whose type is typ.
func (s *FieldSet) rootOf(typ types.Type) *member {
	if s.root == nil {
		s.root = s.newContainer(nil, typ, "").outermost
	}
	return s.root
}

func (s *FieldSet) newContainer(parent *container, element types.Type, name string) *container {
	c := &container{FieldSet: s, parentContainer: parent, fields: map[int64]*tree.Field{}}
	c.outermost = &member{container: c, typ: element, name: name}
	return c
}

// part returns the member for field i of a struct, or for any element of an array. If m is not
// word-aligned, its parts may share words, so m is not divided and stands for them all.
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
	inner := &member{container: m.container, typ: p.typ, offset: m.offset + p.offset, dims: m.dims, metricUsage: m.metricUsage}
	inner.inMemory = m.inMemory || staysInMemory(m.typ)
	if isStruct {
		inner.name = structure.Field(int(i)).Name()
		if m.name != "" {
			inner.name = m.name + "." + inner.name
		}
		inner.metricUsage = m.ofField(m.typ, int(i))
		isLastInWord := i+1 == countParts(m.typ) || partOf(m.typ, i+1).offset >= p.offset+8
		inner.padded = subset.ClassOf(p.typ) != subset.Aggregate && p.offset%8 == 0 && isLastInWord
	} else {
		inner.name, inner.dims = m.name+"[]", append(slices.Clip(m.dims), tree.Dim{Count: countParts(m.typ), Stride: sizeOf(p.typ) / 8})
	}
	if m.parts == nil {
		m.parts = map[int64]*member{}
	}
	m.parts[i] = inner
	return inner
}

// elements returns the member that stands for every element of the slice m. It creates their container
// on first use. If an enclosing slice has the same element type, the two share that slice's container.
func (m *member) elements() *member {
	element := elementOf(m.typ)
	for c := m.container; c.parentContainer != nil && m.contents == nil; c = c.parentContainer {
		if types.Identical(c.outermost.typ, element) { // a recursive type would otherwise need infinitely many containers
			m.contents, c.recursive = c, true
			for _, f := range c.fields {
				f.Stride = 0 // the Field must stay in its Go slice
			}
		}
	}
	if m.contents == nil {
		m.contents = m.newContainer(m.container, element, m.name+"[]")
		m.contents.outermost.metricUsage = m.metricUsage
		if m.parentContainer == nil {
			m.contents.header = m.ownFields()[0]
		}
	}
	return m.contents.outermost
}

// field returns the Field for count consecutive words that start at the word offset first in m's
// container. It creates the Field on first use.
func (m *member) field(first, count int64) *tree.Field {
	if slices.ContainsFunc(m.dims, func(d tree.Dim) bool { return d.Count == 0 }) { // m is in an empty array, so the word belongs to another member
		m.nextID++
		return &tree.Field{ID: m.nextID - 1, Name: m.name, Dims: m.dims}
	}
	if m.fields[first] == nil {
		f := &tree.Field{ID: m.nextID, Name: m.name, First: first, Dims: m.dims, Slice: m.header, Unread: m.onlyMetricsAreRead && m.unread, InMemory: m.inMemory}
		if count > 1 {
			f.Dims = append(slices.Clip(f.Dims), tree.Dim{Count: count, Stride: 1})
		}
		m.fields[first], m.nextID = f, m.nextID+1
		if m.header != nil {
			f.Layout = tree.InGoValue
		}
		if m.header != nil && wordAligned(m.outermost.typ) && !m.recursive {
			f.Stride = sizeOf(m.outermost.typ) / 8
		}
	}
	return m.fields[first]
}

// ownFields returns the Fields that overlap m, which must be a member that is not divided into parts.
func (m *member) ownFields() (fields []*tree.Field) {
	if m.parentContainer != nil && !wordAligned(m.outermost.typ) { // elements may share words, so the whole slice is one Field
		return []*tree.Field{m.field(0, 1)}
	}
	// Neighbouring members may share the first and the last word, so each of the two is a Field by itself.
	first, last := m.offset/8, (m.offset+max(sizeOf(m.typ), 1)-1)/8
	fields = append(fields, m.field(first, 1))
	if last > first+1 {
		fields = append(fields, m.field(first+1, last-first-1))
	}
	if last > first {
		fields = append(fields, m.field(last, 1))
	}
	return fields
}

// allFields returns the Fields of m and of all its parts. It leaves out the elements of slices.
func (m *member) allFields() (fields []*tree.Field) {
	switch _, isArray := m.typ.Underlying().(*types.Array); {
	case subset.ClassOf(m.typ) != subset.Aggregate || !wordAligned(m.typ):
		return m.ownFields()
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

// union returns the elements of a, followed by those of b that are not in a. It modifies neither slice.
func union[T comparable](a, b []T) []T {
	for _, x := range b {
		if !slices.Contains(a, x) {
			a = append(slices.Clip(a), x)
		}
	}
	return a
}

// unionOver returns the union of find(m) for every m in members.
func unionOver[T comparable](members []*member, find func(*member) []T) (all []T) {
	for _, m := range members {
		all = union(all, find(m))
	}
	return all
}

// partsOf returns part i of each of the members.
func partsOf(members []*member, i int64) []*member {
	return unionOver(members, func(m *member) []*member { return []*member{m.part(i)} })
}
