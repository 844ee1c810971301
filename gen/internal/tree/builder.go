package tree

// A Builder appends new statements to a list. The front end and the optimizer's passes both use it.
type Builder struct {
	*Func
	Site  *Site   // given to each added statement that has no Site of its own
	Code  []*Stmt // the list that is being built
	Added int     // how many statements have gone through Add, including captured ones
}

// Add appends the statements to b.Code.
func (b *Builder) Add(list ...*Stmt) {
	for _, s := range list {
		if s.Site == nil {
			s.Site = b.Site
		}
	}
	b.Code = append(b.Code, list...)
	b.Added += len(list)
}

// Capture returns the statements that body adds, instead of appending them to b.Code.
// It restores b.Code even if body panics.
func (b *Builder) Capture(body func()) []*Stmt {
	outer := b.Code
	defer func() { b.Code = outer }()
	b.Code = nil
	body()
	return b.Code
}

// Compute adds the pure statement s with a new temporary of kind k as its Dst, and returns that temporary.
func (b *Builder) Compute(k Kind, s Stmt) Var {
	s.Dst = b.Temporary(k)
	b.Add(&s)
	return s.Dst
}

// Op adds an operation and returns its result, which has the same kind as x. For a unary operation y is 0.
func (b *Builder) Op(op Op, x, y Var) Var { return b.Compute(b.Kind(x), Stmt{Op: op, A: x, B: y}) }

// Compare adds a comparison of x and y, and returns its boolean result.
func (b *Builder) Compare(op Op, x, y Var) Var { return b.Compute(Bool, Stmt{Op: op, A: x, B: y}) }

// Select adds a selection, and returns its result: yes where condition is true, and no elsewhere.
func (b *Builder) Select(condition, yes, no Var) Var {
	return b.Compute(b.Kind(yes), Stmt{Op: OpSelect, A: condition, B: yes, C: no})
}

// Get adds a copy of a mutable variable to a new temporary, and returns that temporary.
func (b *Builder) Get(mutable Var) Var { return b.Op(OpCopy, mutable, 0) }

// Set adds the assignment dst = x.
func (b *Builder) Set(dst, x Var) { b.Add(&Stmt{Op: OpCopy, Dst: dst, A: x}) }
