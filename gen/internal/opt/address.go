package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// An addressing takes apart the addresses in a function.
type addressing struct {
	*tree.Func
	defs []*tree.Stmt
}

// pointer returns the statement that gives an address in bytes, if v is that address in words.
func (a addressing) pointer(v tree.Var) *tree.Stmt {
	if shift := a.definition(v); shift != nil && shift.Op == tree.OpShr && shift.B == a.Int(3) {
		return a.definition(shift.A)
	}
	return nil
}

// needsNoCheck reports whether count words at an offset from an address lie inside the receiver, or
// inside a package-level variable or a shared argument. They may then be loaded ahead of any bounds check.
func (a addressing) needsNoCheck(region *tree.Region, address tree.Var, offset, count int64) bool {
	if sum := a.definition(address); sum != nil && sum.Op == tree.OpAdd && !a.IsTemporary(sum.B) {
		c, _ := a.Constant(sum.B)
		address, offset = sum.A, offset+int64(c)
	}
	var extent int64
	if c, constant := a.Constant(address); region == a.Receiver && (constant || address == 0) {
		offset, extent = offset+int64(c), int64(region.Words)
	} else if param := a.pointer(address); region.Space == tree.Heap && param != nil && param.Op == tree.OpParam {
		extent = a.Extents[param.Imm]
	}
	return 0 <= offset && offset <= extent-count
}

func (a addressing) definition(v tree.Var) *tree.Stmt {
	if int(v) < len(a.defs) {
		return a.defs[v]
	}
	return nil
}
