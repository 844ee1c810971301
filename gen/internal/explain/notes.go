package explain

import (
	"cmp"
	"math"
	"path"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/opt"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Note points at something in the source that costs time in the vector kernel, or whose result may differ
// from the kernel's when the source itself runs, on the scalar path.
type Note struct {
	*tree.Site
	Message string
}

// userSite returns site if it is in the kernel's own package. Otherwise it returns the call in that
// package which leads to site, or nil if that call is not known.
func userSite(site *tree.Site) *tree.Site {
	if site.InLibrary {
		return site.Caller
	}
	return site
}

// isDivergent reports whether s is a loop that lanes may leave in different iterations.
func isDivergent(s *tree.Stmt) bool { return s.Op == tree.OpLoop && len(s.Escapes) > 0 }

// Notes lists the findings in the optimized function f: sums that Go's compiler may turn into a fused
// multiply-add, random streams whose variates are not drawn ahead, and the gathers, scatters and divergent
// loops in code that runs often. A finding in another package is reported at the user's call site, and is
// dropped if that is not known. A sum in another package is reported where its product is.
func Notes(f *tree.Func) []Note {
	const maxColdWeight = 0.5 // see [opt.Weights]
	var notes []Note
	products := map[tree.Var]*tree.Site{} // by a product, or its negation: where the multiplication is
	permuted := map[*tree.Site]bool{}     // the load here is a permute, and its gather is only the fallback
	for s := range f.Statements() {
		permuted[s.Site] = permuted[s.Site] || s.Op == tree.OpLoad && s.Region.Space == tree.SmallTable
	}
	for s, weight := range opt.Weights(f, bodyWeight) {
		// note records a finding at s, unless s seldom runs or has no site in the user's code.
		note := func(kind, detail string) {
			if s.Site.InLibrary {
				detail = "in " + s.Site.Function
			}
			if site := userSite(s.Site); site != nil && weight > maxColdWeight {
				notes = append(notes, Note{site, kind + ": " + detail})
			}
		}
		switch {
		case s.Op == tree.OpLoad && f.IsGatherOrScatter(s) && permuted[s.Site]:
			note("permute", s.Site.Text+"; a gather only if it has over 8 elements, or the lanes have different ones")
		case s.Op == tree.OpLoad && f.IsGatherOrScatter(s) && s.Region.Space != tree.SharedSlice:
			note("gather", s.Site.Text)
		case s.Op == tree.OpStore && f.IsGatherOrScatter(s):
			note("scatter", s.Site.Text)
		case isDivergent(s):
			note("divergent loop", "it repeats until the last lane of a vector is done")
		case isProduct(f, s):
			products[s.Dst] = s.Site
		case s.Op == tree.OpNeg:
			products[s.Dst] = products[s.A]
		case (s.Op == tree.OpAdd || s.Op == tree.OpSub) && s.A != s.B && cmp.Or(products[s.A], products[s.B]) != nil:
			site := s.Site
			if site.InLibrary { // the user can change only the product
				site = cmp.Or(products[s.A], products[s.B])
			}
			notes = append(notes, Note{site, "may fuse as scalar Go: write float64(x*y) to get the lanes' bits on every machine"})
		}
	}
	return append(notes, unbuffered(f)...)
}

// unbuffered returns a note for each stream whose variates are not drawn ahead into a buffer, but could be
// if the stream were always used in the same way.
func unbuffered(f *tree.Func) (notes []Note) {
	noted := map[*tree.Field]bool{}
	for _, take := range f.Unbuffered {
		site, first := userSite(take.Site), take.Fields[0]
		if site == nil || noted[first] {
			continue
		}
		noted[first] = true
		stream := strings.TrimPrefix(strings.TrimSuffix(first.Name, path.Ext(first.Name)), "model.")
		notes = append(notes, Note{site, "not drawn ahead: the stream " + stream + " is also used in another way, or with other parameters; give each distribution a stream of its own"})
	}
	return notes
}

// isProduct reports whether Go's compiler computes s by a floating-point multiplication. That includes a
// division by a constant power of two, where fusing changes a result that underflows or overflows.
func isProduct(f *tree.Func, s *tree.Stmt) bool {
	if s.Op == tree.OpDiv && f.Kind(s.Dst) == tree.Float {
		divisor, constant := f.Constant(s.B)
		fraction, _ := math.Frexp(math.Float64frombits(divisor))
		return constant && math.Abs(fraction) == 0.5
	}
	return s.Op == tree.OpMul && f.Kind(s.Dst) == tree.Float
}
