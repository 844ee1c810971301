// Package author writes random programs and models in the Go that unify reads,
// for tests that compare the lanes with the scalar source.
//
// A program has one meaning, on every CPU and with any compiler:
//
//   - Each float product or quotient is rounded by a conversion, so none fuses.
//   - A float is brought into range before it becomes an integer, and a NaN is
//     replaced before its bits or its sign are read.
//   - A call inside an expression cannot panic, and changes nothing that the
//     same statement reads.
//   - Pointers are not nil and slices are not empty, so a statement can fail in
//     one way at most, and only if it was written to.
//
// Every loop ends within a few turns. Every variable goes into a checksum, the
// function's first result, so that a compiler cannot drop it as dead.
//
// A general program ranges over the whole subset. A record program has simple
// expressions, and is dense in what an optimizer works on: arrays and slices of
// structs, indexes and pointers that alias, calls from branches that exclude each
// other, and loop invariants. A model is a record program with events, random
// streams, lines and statistics.
package author

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"slices"
	"strings"
)

// An author holds what is known while one program is written.
type author struct {
	*rand.Rand
	seed uint64

	declarations []string
	scalars      []*typ // the few that this program favours, so that types often match
	aggregates   []*typ
	records      []*typ // the element types of a record program's arrays and slices
	receiver     *typ   // of the marked methods, if there are any
	model        *model // nil in a program
	tables       []*variable
	helpers      []*function
	mostBytes    int // of any function so far
	risks        int // how many more statements may be written to panic

	body // of the function that is being written
}

// Program returns a source file of the named package in which one function, or up
// to three methods of one type, are marked for unify. Every name that it declares
// ends in the seed, so programs with different seeds can share a package.
//
// A seed that 8 divides gives a general program, and any other a record program.
func Program(pkg string, seed uint64) string {
	declare, mostBytes := (*author).declareRecordProgram, 1300
	switch {
	case seed%8 == 0:
		declare, mostBytes = (*author).declareGeneralProgram, 4000
	case isLarge(seed):
		mostBytes = 3600
	}
	return firstWithin(mostBytes, seed, declare).file(pkg)
}

// isLarge is true of the few seeds whose record programs and models have a large helper.
func isLarge(seed uint64) bool { return seed%20 == 13 }

// firstWithin writes sources until no function of one has more than so many bytes with
// its calls inlined. The time to compile grows faster than that size.
func firstWithin(mostBytes int, seed uint64, declare func(*author)) *author {
	source := rand.New(rand.NewPCG(seed, 0))
	for {
		a := &author{Rand: source, seed: seed}
		if declare(a); a.mostBytes <= mostBytes {
			return a
		}
	}
}

func (a *author) file(pkg string) string {
	text := strings.Join(a.declarations, "\n\n")
	source := fmt.Sprintf("package %s\n\n%s\n\n%s\n", pkg, imports(text), text)
	formatted, err := format.Source([]byte(source))
	if err != nil {
		panic(fmt.Sprintf("author: seed %d does not parse: %v\n%s", a.seed, err, source))
	}
	return string(formatted)
}

func imports(text string) string {
	const lockstep = "github.com/lockstep/lockstep"
	var lines []string
	for _, path := range []string{"math", "math/bits", lockstep + "/random", lockstep + "/sim"} {
		if name := path[strings.LastIndex(path, "/")+1:]; strings.Contains(text, name+".") {
			lines = append(lines, fmt.Sprintf("import %q", path))
		}
	}
	return strings.Join(lines, "\n")
}

// global returns a package-level name that no other seed has.
func (a *author) global(stem string) string { return fmt.Sprint(stem, a.seed) }

// declare adds a declaration to the file, unless it is there.
func (a *author) declare(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(a.declarations, text) {
		a.declarations = append(a.declarations, text)
	}
}

// An option is one way to write something. It returns "", and leaves the scope
// as it was, if it does not fit here.
type option struct {
	weight int
	write  func() string
}

// choose draws options by weight until one fits. One of them always must.
func (a *author) choose(options ...option) string {
	total := 0
	for _, o := range options {
		total += o.weight
	}
	for {
		i, n := 0, a.IntN(total)
		for ; n >= options[i].weight; i++ {
			n -= options[i].weight
		}
		if text := options[i].write(); text != "" {
			return text
		}
	}
}

// sometimes writes something with a chance in percent, and otherwise nothing.
func (a *author) sometimes(percent int, write func() string) string {
	if !a.chance(percent) {
		return ""
	}
	return write()
}

func (a *author) chance(percent int) bool { return a.IntN(100) < percent }

func (a *author) between(lo, hi int) int { return lo + a.IntN(hi-lo+1) }

func pick[T any](a *author, from ...T) T { return from[a.IntN(len(from))] }

func filter[T any](from []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(from), func(x T) bool { return !keep(x) })
}

// lines joins the statements that are not empty.
func lines(statements ...string) string {
	return strings.Join(filter(statements, func(s string) bool { return s != "" }), "\n")
}

func list(items []string) string { return strings.Join(items, ", ") }

// call writes a call or a conversion.
func call(name string, args ...string) string {
	for i := range args {
		args[i] = bare(args[i])
	}
	return name + "(" + list(args) + ")"
}

func binary(x, op, y string) string { return "(" + x + " " + op + " " + y + ")" }

// bare takes off the parentheses around a whole expression. The head of an if,
// for or switch needs them, since a composite literal may be inside.
func bare(text string) string {
	if !strings.HasPrefix(text, "(") {
		return text
	}
	depth := 0
	for _, c := range text[:len(text)-1] {
		switch c {
		case '(':
			depth++
		case ')':
			depth--
		}
		if depth == 0 {
			return text
		}
	}
	return text[1 : len(text)-1]
}
