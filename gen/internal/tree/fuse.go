package tree

// MayFuse reports whether Go could fuse a product with a sum somewhere in the source. It errs
// towards yes: it follows a product through every variable and every region of memory, in
// any order. It must come before Simplify, which folds products that Go may not.
func (f *Func) MayFuse() bool {
	products, stored := map[Var]bool{}, map[*Region]bool{}
	for known := -1; known != len(products)+len(stored); {
		known = len(products) + len(stored)
		for s := range All(f.Body) {
			isProduct := false
			switch s.Op {
			case OpAdd, OpSub:
				if f.Kind(s.Dst) == Float && (products[s.A] || products[s.B]) {
					return true
				}
			case OpMul:
				isProduct = f.Kind(s.Dst) == Float
			case OpCopy, OpNeg, OpBits, OpSelect:
				isProduct = products[s.A] || products[s.B] || products[s.C]
			case OpLoad:
				isProduct = stored[s.Region]
			case OpStore:
				if products[s.B] {
					stored[s.Region] = true
				}
			default:
			}
			if isProduct {
				products[s.Dst] = true
			}
		}
	}
	return false
}
