package tree

// A Note points at something in the source that costs time in lanes, or whose
// bits may differ when the source runs as scalar Go.
type Note struct {
	*Site
	What string
}

// Explain lists the gathers, scatters, divergent loops and fusible sums of an
// analyzed function.
func (f *Func) Explain() []Note {
	var notes []Note
	products := map[Var]bool{}
	for s := range All(f.Body) {
		note := func(what string) { notes = append(notes, Note{s.Site, what}) }
		switch {
		case s.Op == OpLoad && !f.Uniform(s.A):
			note("gather: " + s.Site.Text)
		case s.Op == OpStore && !f.Uniform(s.A):
			note("scatter: " + s.Site.Text)
		case s.Op == OpLoop && len(s.Escapes) > 0:
			note("divergent loop: it repeats until the last lane of a vector is done")
		case f.isProduct(s), s.Op == OpNeg && products[s.A]:
			products[s.Dst] = true
		case (s.Op == OpAdd || s.Op == OpSub) && s.A != s.B && (products[s.A] || products[s.B]):
			note("may fuse as scalar Go: write float64(x*y) to get the lanes' bits on every machine")
		}
	}
	return notes
}
