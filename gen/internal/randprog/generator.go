// Package randprog generates random programs and models in the subset of Go that unify compiles, for
// tests that compare the generated kernels with the source, run as ordinary Go.
//
// A program gives the same result on every CPU and with any compiler:
//
//   - Each float product or quotient is rounded by a conversion, so none becomes part of a fused
//     multiply-add.
//   - A float is clamped before it is converted to an integer, and a NaN is replaced before its
//     bits or its sign are read.
//   - A call inside an expression cannot panic, and changes nothing that the same statement reads.
//     A wait may change anything, so it stands only where Go fixes the order of evaluation.
//   - Pointers are not nil and slices are not empty, so a statement can fail in one way at most,
//     and only if it was generated in order to fail.
//
// Every loop ends within a few iterations. Every variable goes into a checksum, the function's
// first result, named sum, so that a compiler cannot drop the variable as dead. Record programs and
// models leave some fields and elements out of it, on purpose.
//
// There are four kinds of output. A general program ranges over the whole subset. A record program
// has simple expressions, and is dense in what an optimizer works on: arrays and slices of structs,
// indexes and pointers that alias, calls from mutually exclusive branches, and loop invariants. A
// model is a record program with events, random streams, waiting lines and statistics. A model of
// processes has processes instead of events; the files named process_*.go hold what only it needs.
//
// These terms recur:
//
//   - A marked function has the directive //lockstep:unify. A helper is a function that it calls.
//   - A record is a struct that is the element of an array or a slice.
//   - A table is a package-level variable, which is never written.
//   - A plain type consists only of scalars, and is small enough to copy and compare. An opaque type
//     is a library type, such as sim.Tally, that only special statements use.
//   - A place is an addressable expression.
//   - A value is uniform if it is the same in all lanes.
//
// Most methods of the generator return a piece of source text, or "" if their construct is not
// possible at that point. A method that returns a declaration also brings the variable into scope,
// so the caller must use the text. A method whose name begins with declare adds a top-level declaration to
// the file instead. A parameter named depth limits how deeply an expression nests.
//
// Start at [Program], [Model] and [ProcessModel], and then read function.go, statement.go and expr.go.
package randprog

import (
	"fmt"
	"go/format"
	"math/rand/v2"
	"slices"
	"strings"
)

// A generator holds the state for generating one source file.
type generator struct {
	*rand.Rand
	seed uint64

	declarations []string    // the file's top-level declarations
	scalars      []*typ      // the few scalar types that this program favours, so that types often match
	aggregates   []*typ      // the array and struct types that variables may have
	records      []*typ      // the element types of a record program's arrays and slices
	receiver     *typ        // of the marked methods, if there are any
	model        *model      // nil in a program
	processes    *processes  // nil except in a model of processes
	tables       []*variable // the package-level variables, which are read-only
	helpers      []*function
	largestBytes int // the largest inlinedBytes of any function so far
	panicsLeft   int // how many more statements that can panic may be generated

	functionState // of the current function
}

// Program returns a source file of the named package in which one function, or up to three methods
// of one type, are marked for unify. Every name that it declares ends in the seed, so programs with
// different seeds can share a package.
//
// A seed that is a multiple of 8 gives a general program, and any other a record program.
func Program(pkg string, seed uint64) string {
	declare, maxBytes := (*generator).declareRecordProgram, 1300
	switch {
	case seed%8 == 0:
		declare, maxBytes = (*generator).declareGeneralProgram, 4000
	case isLarge(seed):
		maxBytes = 3600
	}
	return generateWithin(maxBytes, seed, declare).file(pkg)
}

// isLarge reports whether seed is one of the few whose record programs and models have a large
// helper.
func isLarge(seed uint64) bool { return seed%20 == 13 }

// generateWithin calls declare on new generators until it produces a source in which no function,
// with its calls inlined, exceeds maxBytes. Compile time grows faster than linearly in that size.
func generateWithin(maxBytes int, seed uint64, declare func(*generator)) *generator {
	source := rand.New(rand.NewPCG(seed, 0))
	for {
		g := &generator{Rand: source, seed: seed}
		declare(g)
		if g.largestBytes <= maxBytes {
			return g
		}
	}
}

// file returns the formatted source file.
func (g *generator) file(pkg string) string {
	text := strings.Join(g.declarations, "\n\n")
	source := fmt.Sprintf("package %s\n\n%s\n\n%s\n", pkg, imports(text), text)
	formatted, err := format.Source([]byte(source))
	if err != nil {
		panic(fmt.Sprintf("randprog: seed %d does not parse: %v\n%s", g.seed, err, source))
	}
	return string(formatted)
}

// imports returns the import declarations for the packages that text uses.
func imports(text string) string {
	const lockstep = "github.com/lockstep/lockstep"
	var lines []string
	for _, path := range []string{"math", "math/bits", lockstep + "/process", lockstep + "/random", lockstep + "/sim"} {
		if name := path[strings.LastIndex(path, "/")+1:]; strings.Contains(text, name+".") {
			lines = append(lines, fmt.Sprintf("import %q", path))
		}
	}
	return strings.Join(lines, "\n")
}

// globalName returns a package-level name that no other seed uses.
func (g *generator) globalName(stem string) string { return fmt.Sprint(stem, g.seed) }

// declare adds a declaration to the file, unless the file already contains it.
func (g *generator) declare(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(g.declarations, text) {
		g.declarations = append(g.declarations, text)
	}
}

// An option is one alternative for [generator.choose]. If it is not possible at the current point,
// write returns "" and leaves the scope unchanged.
type option struct {
	weight int
	write  func() string
}

// choose draws options by weight until one returns text. At least one option must be able to.
func (g *generator) choose(options ...option) string {
	total := 0
	for _, o := range options {
		total += o.weight
	}
	for {
		i, n := 0, g.IntN(total)
		for ; n >= options[i].weight; i++ {
			n -= options[i].weight
		}
		if text := options[i].write(); text != "" {
			return text
		}
	}
}

// sometimes returns write() with the given probability in percent, and otherwise "".
func (g *generator) sometimes(percent int, write func() string) string {
	if !g.chance(percent) {
		return ""
	}
	return write()
}

// chance returns true with the given probability in percent.
func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

// between returns a random integer from lo to hi, inclusive.
func (g *generator) between(lo, hi int) int { return lo + g.IntN(hi-lo+1) }

// pick returns one of its arguments at random. Callers repeat an argument to make it more likely.
func pick[T any](g *generator, from ...T) T { return from[g.IntN(len(from))] }

func filter[T any](from []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(from), func(x T) bool { return !keep(x) })
}

// lines joins the statements that are not empty, one to a line.
func lines(statements ...string) string {
	return strings.Join(filter(statements, func(s string) bool { return s != "" }), "\n")
}

// list joins items with commas.
func list(items []string) string { return strings.Join(items, ", ") }

// call returns the text of a call or a conversion.
func call(name string, args ...string) string {
	for i := range args {
		args[i] = unparen(args[i])
	}
	return name + "(" + list(args) + ")"
}

func binary(x, op, y string) string { return "(" + x + " " + op + " " + y + ")" }

// unparen removes the parentheses around a whole expression. Do not use it in the header of an if,
// for or switch, where a composite literal needs them.
func unparen(text string) string {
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
