package tree

import "math"

// MayFuse reports whether Go could fuse a product with a sum somewhere in the source. It errs
// towards yes: it follows a product through every variable and every region of memory, in
// any order.
//
// Ask both before and after Simplify. That folds products that Go may keep, but also finds
// the constant divisors that Go turns into factors.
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
			case OpMul, OpDiv:
				isProduct = f.isProduct(s)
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

// isProduct reports whether Go computes a statement by multiplying floats. It does so for a
// division by a constant power of two, and fusing that changes a result that underflows or overflows.
func (f *Func) isProduct(s *Stmt) bool {
	if s.Op == OpDiv && f.Kind(s.Dst) == Float {
		divisor, constant := f.Constant(s.B)
		fraction, _ := math.Frexp(math.Float64frombits(divisor))
		return constant && math.Abs(fraction) == 0.5
	}
	return s.Op == OpMul && f.Kind(s.Dst) == Float
}
