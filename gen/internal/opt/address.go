package opt

import "github.com/lockstep/lockstep/gen/internal/tree"

// An addressAnalysis finds out how the addresses in a function are computed.
type addressAnalysis struct {
	*tree.Func
	defs []*tree.Stmt // by Var: the statement that assigns each temporary; see [definitions]
}

// byteAddress recognizes a word address v that is a byte address shifted right by 3, and returns the
// statement that computes the byte address. It returns nil for any other v.
func (a addressAnalysis) byteAddress(v tree.Var) *tree.Stmt {
	if shift := a.definition(v); shift != nil && shift.Op == tree.OpShr && shift.B == a.Int(3) {
		return a.definition(shift.A)
	}
	return nil
}

// isInBounds reports whether the count words that start at address+offset in region are known to lie
// inside the receiver, a package-level variable or an argument marked //lockstep:shared. Such words may
// be loaded before any bounds check.
func (a addressAnalysis) isInBounds(region *tree.Region, address tree.Var, offset, count int64) bool {
	if sum := a.definition(address); sum != nil && sum.Op == tree.OpAdd && !a.IsTemporary(sum.B) {
		c, _ := a.Constant(sum.B)
		address, offset = sum.A, offset+int64(c)
	}
	var extent int64
	if c, constant := a.Constant(address); region == a.Receiver && (constant || address == 0) {
		offset, extent = offset+int64(c), int64(region.Words)
	} else if param := a.byteAddress(address); region.Space == tree.Heap && param != nil && param.Op == tree.OpParam {
		extent = a.ParamExtents[param.Imm]
	}
	return 0 <= offset && offset <= extent-count
}

// definition returns the statement that assigns the temporary v, or nil if there is none or v was created
// after the analysis.
func (a addressAnalysis) definition(v tree.Var) *tree.Stmt {
	if int(v) < len(a.defs) {
		return a.defs[v]
	}
	return nil
}
