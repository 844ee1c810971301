// Package treetogo generates the pure-Go form of a model's steps (start, advance and finish): generated Go
// code that needs no assembly. It writes an optimized [tree.Func] as structured Go, which runs one
// replication directly on the model's struct, as the user's source would. It bypasses lowering and the
// vector IR. The pure-Go form of every other kernel is written from that IR, by one of its back ends.
//
// The code rounds each product before adding it, which rules out a fused multiply-add, so it gives the same
// bits as the vector kernels on every machine.
//
// In the generated code, k is the frame, a struct that holds the function's arguments, and r is the address
// of the model.
package treetogo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Helpers is the source of the helper functions that the generated code calls. A package needs one copy.
const Helpers = `
// _ints selects yes or no, without a branch where the compiler can avoid one.
func _ints(condition bool, yes, no int64) int64 {
	if condition {
		no = yes
	}
	return no
}

// _mask returns -1 for true and 0 for false. Go compiles a select on which an address
// depends to a branch, but arithmetic with this mask stays free of branches.
func _mask(condition bool) (mask int64) {
	if condition {
		mask = 1
	}
	return -mask
}

func _floats(condition bool, yes, no float64) float64 {
	if condition {
		no = yes
	}
	return no
}

// _variable returns x as a non-constant, so that Go's rules for constant expressions do not apply.
func _variable[T int64 | float64](x T) T { return x }
`

// Declarations returns the Go source of f: a function symbol(*symbol_frame), the type of that frame, and
// f's routines. The frame embeds an *rt.Lane, and has a field for each of f's parameters, for its
// local arrays (Locals), and for the word address of each [tree.SharedSlice] region.
//
// kernel is the name of the rt.Kernel variable that describes f's panics. comment returns the comment
// for the code that comes from a source position.
func Declarations(f *tree.Func, symbol, kernel string, comment func(*tree.Site) string) string {
	w := &writer{Func: f, kernel: kernel, comment: comment, routines: map[*tree.Routine]string{}}
	w.line("\ntype %s_frame struct {\n*_rt.Lane", symbol)
	for _, name := range f.Params {
		w.line("%s int64", name)
	}
	for _, r := range f.Regions {
		switch {
		case r.Space == tree.SharedSlice:
			w.line("%s int64", r.Name)
		case r != f.Receiver:
			w.line("%s []int64", r.Name)
		}
	}
	w.line("}")
	w.countUses()
	for _, r := range f.Routines {
		name := symbol + "_" + strings.ReplaceAll(r.Name, ".", "_")
		for slices.ContainsFunc(f.Routines, func(other *tree.Routine) bool { return w.routines[other] == name }) {
			name += "_"
		}
		w.routines[r] = name
	}
	w.function(symbol, symbol, &tree.Routine{Body: f.Body})
	for _, r := range slices.Backward(f.Routines) {
		w.function(symbol, w.routines[r], r)
	}
	return w.text.String()
}

// A writer holds the state of one call of [Declarations].
type writer struct {
	*tree.Func
	text          strings.Builder
	kernel        string // the name of the rt.Kernel variable
	comment       func(*tree.Site) string
	routines      map[*tree.Routine]string // the Go name of each routine
	uses          []int                    // by Var: how many times the variable is read
	usedInOwnList []bool                   // by Var: the last use is in the defining list, not in a nested one

	// The remaining fields describe the Go function that is being written.
	names       map[tree.Var]string
	labels      map[*tree.Stmt]int // the number in each Block's label
	pending     []pendingExpression
	lastComment string
}

// A pendingExpression is the value of a temporary that has a single use. It is substituted into that use
// instead of being assigned to a Go variable.
type pendingExpression struct {
	tree.Var
	expression
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

// countUses fills in w.uses and w.usedInOwnList.
func (w *writer) countUses() {
	w.uses, w.usedInOwnList = make([]int, w.NumVars()), make([]bool, w.NumVars())
	depths := make([]int, w.NumVars())
	var visit func(list []*tree.Stmt, depth int)
	visit = func(list []*tree.Stmt, depth int) {
		for _, s := range list {
			for v := range s.Uses() {
				w.uses[*v]++
				w.usedInOwnList[*v] = depths[*v] == depth
			}
			depths[s.Dst] = depth
			visit(s.Body, depth+1)
			visit(s.Else, depth+1)
		}
	}
	for body := range w.Bodies() {
		visit(*body, 1)
	}
}

var goTypes = [...]string{tree.Int: "int64", tree.Float: "float64", tree.Bool: "bool"}

// function writes the routine r as a Go function with the given name. symbol is as for [Declarations].
func (w *writer) function(symbol, name string, r *tree.Routine) {
	w.names, w.labels, w.lastComment = map[tree.Var]string{}, map[*tree.Stmt]int{}, ""
	params, results := []string{"k *" + symbol + "_frame"}, []string{}
	for _, v := range r.Params {
		params = append(params, w.name(v)+" "+goTypes[w.Kind(v)])
	}
	for _, v := range r.Results() {
		results = append(results, goTypes[w.Kind(v)])
	}
	w.line("\n//go:norace\n//go:nocheckptr\nfunc %s(%s) (%s) {", name, strings.Join(params, ", "), strings.Join(results, ", "))
	usesReceiver := false
	for s := range tree.All(r.Body) {
		usesReceiver = usesReceiver || s.Region == w.Receiver
		if w.IsMutable(s.Dst) && w.names[s.Dst] == "" {
			w.line("var %s %s", w.name(s.Dst), goTypes[w.Kind(s.Dst)])
		}
	}
	if usesReceiver {
		w.line("r := k.Value")
	}
	w.list(r.Body)
	w.line("}")
}

// name returns the Go name of v: a letter for its kind, and a number in order of first appearance.
func (w *writer) name(v tree.Var) string {
	if w.names[v] == "" {
		w.names[v] = fmt.Sprintf("%c%d", "ifb"[w.Kind(v)], len(w.names))
	}
	return w.names[v]
}

// list writes the statements of list. A short expression with a single use is held in w.pending instead.
func (w *writer) list(list []*tree.Stmt) {
	for _, s := range list {
		if !s.Op.Pure() || w.IsMutable(s.Dst) {
			w.statement(s)
			continue
		}
		if e := w.compute(s); w.uses[s.Dst] == 1 && w.usedInOwnList[s.Dst] && len(e.text) < maxExpressionLength {
			w.pending = append(w.pending, pendingExpression{s.Dst, e})
		} else {
			w.annotate(s)
			w.line("%s := %s", w.name(s.Dst), e.typed(w.Kind(s.Dst)))
		}
	}
}

// maxExpressionLength is the length, in bytes, from which an expression is assigned to a variable even
// if it has a single use.
const maxExpressionLength = 100

// annotate writes a comment for the site of s, unless it would repeat the previous comment.
func (w *writer) annotate(s *tree.Stmt) {
	if text := w.comment(s.Site); text != w.lastComment {
		w.line("// %s", text)
		w.lastComment = text
	}
}

// effect writes a line that may change memory or a variable, or that opens a compound statement. It first
// assigns to variables the pending expressions that read memory or a mutable variable, since their values
// could change. The line's own operands are no longer pending, because the caller has put them in args.
func (w *writer) effect(s *tree.Stmt, format string, args ...any) {
	w.annotate(s)
	w.pending = slices.DeleteFunc(w.pending, func(p pendingExpression) bool {
		if p.volatile {
			w.line("%s := %s", w.name(p.Var), p.text)
		}
		return p.volatile
	})
	w.line(format, args...)
}

// statement writes s, which has a side effect or assigns a mutable variable. An Iteration writes nothing.
func (w *writer) statement(s *tree.Stmt) {
	switch s.Op {
	case tree.OpBlock:
		w.block(s)
	case tree.OpLoop:
		w.effect(s, "for {")
		w.body(s)
	case tree.OpIf:
		condition := w.operand(s.A)
		if s.Negated {
			condition = combine("!%s", condition)
		}
		w.effect(s, "if %s {", condition.text)
		w.body(s)
	case tree.OpLeave:
		w.line("break L%d", w.labels[s.Target])
	case tree.OpPanic:
		w.effect(s, "panic(%s.Panic(%d, %s))", w.kernel, s.Fault, w.operands(append([]tree.Var{s.A}, s.Values...)))
	case tree.OpReturn:
		w.effect(s, "return %s", w.operands(s.Values))
	case tree.OpCall:
		w.effect(s, "%s%s(k, %s)", w.results(s), w.routines[s.Callee], w.operands(s.Values))
	case tree.OpExternal:
		w.effect(s, "%sk.%s(%s)", w.results(s), s.Name, w.operands(s.Values))
	case tree.OpRefill:
		w.effect(s, "%sk.Refill([...]int64{%s})", w.results(s), w.operands(s.Values))
	case tree.OpGrow:
		method := "Grow"
		if len(s.Values) > 0 {
			method = "GrowRing"
		}
		w.effect(s, "k.%s(%s, %d, %s)", method, w.address(s.Region, s.A, 0).text, s.Imm, w.operands(append([]tree.Var{s.B}, s.Values...)))
	case tree.OpStore:
		w.store(s)
	case tree.OpCopy:
		w.effect(s, "%s = %s", w.name(s.Dst), w.operand(s.A).text)
	}
}

// block writes a Block as a labelled for or switch statement, which a break can leave. A Block that
// nothing leaves needs no label.
func (w *writer) block(s *tree.Stmt) {
	w.labels[s] = len(w.labels)
	switch {
	case !tree.ContainsLeave(s.Body, s):
		w.effect(s, "{")
		w.body(s)
	case len(s.Body) == 1 && s.Body[0].Op == tree.OpLoop:
		w.effect(s, "L%d:", w.labels[s])
		w.list(s.Body)
	default:
		w.effect(s, "L%d:\nswitch {\ndefault:", w.labels[s])
		w.body(s)
	}
}

// body writes the Body and Else of s, and the closing brace.
func (w *writer) body(s *tree.Stmt) {
	w.list(s.Body)
	if len(s.Else) > 0 {
		w.line("} else {")
		w.list(s.Else)
	}
	w.line("}")
}

// results returns the left side of the call s, including ":=", or "" if no result is used.
func (w *writer) results(s *tree.Stmt) string {
	if !slices.ContainsFunc(s.Results, func(v tree.Var) bool { return w.uses[v] > 0 }) {
		return ""
	}
	names := slices.Repeat([]string{"_"}, len(s.Results))
	for i, v := range s.Results {
		if w.uses[v] > 0 {
			names[i] = w.name(v)
		}
	}
	return strings.Join(names, ", ") + " := "
}

func (w *writer) store(s *tree.Stmt) {
	switch x := w.operand(s.B); {
	case s.Size < 8:
		w.effect(s, "*(*uint%d)(_unsafe.Add(nil, %s)) = uint%[1]d(%[3]s)", 8*s.Size, w.operand(s.A).nonConstant(tree.Int).text, x.nonConstant(tree.Int).text)
	case x.float != "" && w.isGoMemory(s):
		w.effect(s, "*(*float64)(%s) = %s", w.address(s.Region, s.A, s.Imm).text, x.float)
	default:
		w.effect(s, "%s = %s", w.word(s).text, x.text)
	}
}
