package ir

// Param declares an int64 that Go sets.
func (b *Builder) Param(name, doc string) Int {
	field := b.f.Frame.add(Field{Name: name, Doc: doc, Type: Int64})
	return Int{b.lazyValue(KindInt, Instr{Op: OpLoad, Addr: Addr{Field: field}})}
}

// IntsParam declares an int64 that Go sets, and returns it in every lane.
func (b *Builder) IntsParam(name, doc string) Ints {
	field := b.f.Frame.add(Field{Name: name, Doc: doc, Type: Int64})
	return Ints{b.lazyValue(KindInts, Instr{Op: OpLoadSplat, Addr: Addr{Field: field}})}
}

// FloatsParam declares a float64 that Go sets, and returns it in every lane.
func (b *Builder) FloatsParam(name, doc string) Floats {
	field := b.f.Frame.add(Field{Name: name, Doc: doc, Type: Float64})
	return Floats{b.lazyValue(KindFloats, Instr{Op: OpLoadSplat, Addr: Addr{Field: field}})}
}

// A Result is an int64 that the kernel hands to Go.
type Result struct {
	b     *Builder
	field *Field
}

// Result declares a result.
func (b *Builder) Result(name, doc string) Result {
	return Result{b, b.f.Frame.add(Field{Name: name, Doc: doc, Type: Int64})}
}

// Set stores the result.
func (r Result) Set(x Int) { r.b.emit(Instr{Op: OpStore, Addr: Addr{Field: r.field}, A: x.id}) }

// Memory is a slice or an array of the frame. The generated assembly does no bounds checks: the
// kernel and its caller must keep indexes in range.
type Memory struct {
	b    *Builder
	addr Addr
}

// Slice declares a slice that Go sets.
func (b *Builder) Slice(name string, t Type, doc string) Memory {
	field := b.f.Frame.add(Field{Name: name, Doc: doc, Type: t})
	base := b.lazyValue(KindSlice, Instr{Op: OpBase, Addr: Addr{Field: field}})
	return Memory{b, Addr{Field: field, Base: base.id}}
}

// Array reserves words of working storage in the frame. They start uninitialized, and keep their
// values across a yield.
func (b *Builder) Array(words int) Memory { return Memory{b, b.f.Frame.Reserve(words)} }

// Plus returns the memory that starts c elements further on.
func (m Memory) Plus(c int) Memory {
	m.addr.Offset += c
	return m
}

// Len returns the length of the whole slice that Go set, ignoring any [Memory.Plus].
func (m Memory) Len() Int {
	return Int{m.b.lazyValue(KindInt, Instr{Op: OpLen, Addr: Addr{Field: m.addr.Field}})}
}

// Gather returns m[index] in the active lanes of a slice of words. The other lanes get unspecified
// values.
func (m Memory) Gather(active Mask, index Ints) Ints {
	in := m.indexedAccess(OpGather, active, index)
	if active.isAll() && m.addr.Field.Type != Heap {
		in.Mask = 0
	}
	return Ints{m.b.def(KindInts, in)}
}

// GatherPair returns m[index] and m[index+1] in the active lanes. It costs less than one Gather on
// most CPUs. Inactive lanes may read m[0] and m[1], so those must exist, unless m is the [Heap].
func (m Memory) GatherPair(active Mask, index Ints) (Floats, Ints) {
	in := m.indexedAccess(OpGather, active, index)
	in.Dst2 = m.b.f.NewValue(KindInts)
	return Floats{m.b.def(KindFloats, in)}, Ints{value{m.b, in.Dst2}}
}

// Scatter sets m[index] in the active lanes. If several lanes have the same index, the highest
// lane's value is kept.
func (m Memory) Scatter(active Mask, index, x Ints) {
	in := m.indexedAccess(OpScatter, active, index)
	in.A = x.id
	m.b.emit(in)
}

// ScatterPair sets m[index] and m[index+1] in the active lanes.
func (m Memory) ScatterPair(active Mask, index Ints, x Floats, y Ints) {
	in := m.indexedAccess(OpScatter, active, index)
	in.A, in.B = x.id, y.id
	m.b.emit(in)
}

// ScatterNarrow writes the low size bytes of x at a byte address in each active lane. m must be the
// Heap, size must be 1, 2 or 4, and each address must be a multiple of size.
func (m Memory) ScatterNarrow(active Mask, address, x Ints, size int) {
	if m.addr.Field.Type != Heap || size != 1 && size != 2 && size != 4 {
		panic("ir: unsupported access to " + m.addr.Field.Name)
	}
	in := m.indexedAccess(OpScatterNarrow, active, address)
	in.A, in.Imm = x.id, int64(size)
	m.b.emit(in)
}

// indexedAccess returns an instruction that accesses m[index] in each active lane, for the caller
// to complete and emit.
func (m Memory) indexedAccess(op Op, active Mask, index Ints) Instr {
	if f := m.addr.Field; !f.IsSlice() || f.ElemSize() != 8 {
		panic("ir: gather and scatter need a slice of words, and " + f.Name + " is not one")
	}
	m.addr.Index = index.id
	return Instr{Op: op, Addr: m.addr, Mask: active.id}
}

// A Ref is a memory location: one element for a scalar access, and as many consecutive elements as
// there are lanes for a vector access.
type Ref struct {
	b    *Builder
	addr Addr
	mask Value // the lanes that a vector access is confined to; 0 for all
}

// At returns the location m[i].
func (m Memory) At(i Int) Ref {
	m.addr.Index = i.id
	return Ref{b: m.b, addr: m.addr}
}

// First returns the location m[0], which needs no register for an index.
func (m Memory) First() Ref { return Ref{b: m.b, addr: m.addr} }

// Plus returns the location c elements further on.
func (r Ref) Plus(c int) Ref {
	r.addr.Offset += c
	return r
}

// Only confines vector loads and stores to the active lanes. The elements of inactive lanes need
// not exist, and a load gives those lanes unspecified values.
func (r Ref) Only(active Mask) Ref {
	if !active.isAll() {
		r.mask = active.id
	}
	return r
}

// Int loads one element.
func (r Ref) Int() Int { return Int{r.load(OpLoad, KindInt)} }

// Ints loads one element into each lane.
func (r Ref) Ints() Ints { return Ints{r.load(OpLoad, KindInts)} }

// Floats loads one word into each lane.
func (r Ref) Floats() Floats { return Floats{r.load(OpLoad, KindFloats)} }

// SplatFloats loads one word into every lane.
func (r Ref) SplatFloats() Floats { return Floats{r.load(OpLoadSplat, KindFloats)} }

func (r Ref) load(op Op, k Kind) value {
	r.check(op, k)
	return r.b.def(k, Instr{Op: op, Addr: r.addr, Mask: r.mask})
}

// Prefetch starts to bring the location into the cache. The address need not be valid.
func (r Ref) Prefetch() {
	if r.b.Width > 1 { // Go has no prefetch statement
		r.b.emit(Instr{Op: OpPrefetch, Addr: r.addr})
	}
}

// Set stores x: one element for an [Int], and otherwise one for each lane. It cannot store a
// [Mask].
func (r Ref) Set(x Operand) {
	r.check(OpStore, x.raw().kind())
	r.b.emit(Instr{Op: OpStore, Addr: r.addr, Mask: r.mask, A: x.raw().id})
}

// check panics if r cannot be accessed by op with a variable of kind k.
func (r Ref) check(op Op, k Kind) {
	oneElement := op == OpLoadSplat || k == KindInt
	if k == KindMask || oneElement && r.mask != 0 || r.addr.Field.ElemSize() != 8 && k == KindFloats {
		panic("ir: unsupported access to " + r.addr.Field.Name)
	}
}

// Merge stores x in the active lanes of r. It may write the inactive lanes' elements back
// unchanged, so those must exist, and no other goroutine may be using them.
func Merge[T Vector](r Ref, active Mask, x T) {
	Replace(r, active, x, T{r.load(OpLoad, x.raw().kind())})
}

// Replace is like Merge, for a caller that has already loaded r's current elements as old.
func Replace[T Vector](r Ref, active Mask, x, old T) {
	if r.b.Predicated || active.isAll() {
		r.Only(active).Set(x)
		return
	}
	r.Set(Select(active, x, old))
}
