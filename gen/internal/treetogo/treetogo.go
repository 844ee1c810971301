// Package treetogo is the back end for the pure-Go form of a model. It writes a tree as
// structured Go, which runs one replication on its Go value, where the source would.
//
// Its products are rounded before they are added, so it has the vector kernels' bits on every machine.
package treetogo

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// Helpers are the declarations that a package with such code needs once.
const Helpers = `
// _ints chooses without a branch, where the compiler can.
func _ints(condition bool, yes, no int64) int64 {
	if condition {
		no = yes
	}
	return no
}

// _mask is -1 or 0. Go makes a branch of a choice on which an address depends, but not of this.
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

// _variable keeps the compiler from working out an expression by the rules for constants.
func _variable[T int64 | float64](x T) T { return x }
`

// Declarations returns a function symbol(*symbol_frame), its frame's type and its routines. The frame
// embeds an *rt.Lane, and has f's parameters, its Locals, and the address over 8 of a Common region. The kernel
// is the name of the rt.Kernel that describes its faults. Comment gives the text for a site.
func Declarations(f *tree.Func, symbol, kernel string, comment func(*tree.Site) string) string {
	w := &writer{Func: f, kernel: kernel, comment: comment, routines: map[*tree.Routine]string{}}
	w.line("\ntype %s_frame struct {\n*_rt.Lane", symbol)
	for _, name := range f.Params {
		w.line("%s int64", name)
	}
	for _, r := range f.Regions {
		switch {
		case r.Space == tree.Common:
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

type writer struct {
	*tree.Func
	text     strings.Builder
	kernel   string
	comment  func(*tree.Site) string
	routines map[*tree.Routine]string
	uses     []int
	local    []bool // a temporary is used only in its own list, and not inside a statement there

	// The rest is for one function.
	names       map[tree.Var]string
	labels      map[*tree.Stmt]int
	pending     []pending
	lastComment string
}

// A pending is an expression that waits to be written where its one use is.
type pending struct {
	tree.Var
	expression
}

func (w *writer) line(format string, args ...any) { fmt.Fprintf(&w.text, format+"\n", args...) }

func (w *writer) countUses() {
	w.uses, w.local = make([]int, w.Vars()), make([]bool, w.Vars())
	depths := make([]int, w.Vars())
	var visit func(list []*tree.Stmt, depth int)
	visit = func(list []*tree.Stmt, depth int) {
		for _, s := range list {
			for v := range s.Uses() {
				w.uses[*v]++
				w.local[*v] = depths[*v] == depth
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
		if usesReceiver = usesReceiver || s.Region == w.Receiver; w.IsMutable(s.Dst) && w.names[s.Dst] == "" {
			w.line("var %s %s", w.name(s.Dst), goTypes[w.Kind(s.Dst)])
		}
	}
	if usesReceiver {
		w.line("r := k.Value")
	}
	w.list(r.Body)
	w.line("}")
}

// name numbers variables in the order of their first mention, with a letter for the kind.
func (w *writer) name(v tree.Var) string {
	if w.names[v] == "" {
		w.names[v] = fmt.Sprintf("%c%d", "ifb"[w.Kind(v)], len(w.names))
	}
	return w.names[v]
}

func (w *writer) list(list []*tree.Stmt) {
	for _, s := range list {
		if !s.Op.Pure() || w.IsMutable(s.Dst) {
			w.statement(s)
			continue
		}
		if e := w.compute(s); w.uses[s.Dst] == 1 && w.local[s.Dst] && len(e.text) < longExpression {
			w.pending = append(w.pending, pending{s.Dst, e})
		} else {
			w.annotate(s)
			w.line("%s := %s", w.name(s.Dst), e.typed(w.Kind(s.Dst)))
		}
	}
}

const longExpression = 100

func (w *writer) annotate(s *tree.Stmt) {
	if text := w.comment(s.Site); text != w.lastComment {
		w.line("// %s", text)
		w.lastComment = text
	}
}

// effect writes a line that may change memory or a variable, after the pending expressions that read such.
func (w *writer) effect(s *tree.Stmt, format string, args ...any) {
	w.annotate(s)
	w.pending = slices.DeleteFunc(w.pending, func(p pending) bool {
		if p.volatile {
			w.line("%s := %s", w.name(p.Var), p.text)
		}
		return p.volatile
	})
	w.line(format, args...)
}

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
	case tree.OpFail:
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
		w.effect(s, "k.Grow(%s, %d, %s)", w.address(s.Region, s.A, 0).text, s.Imm, w.operand(s.B).text)
	case tree.OpStore:
		w.store(s)
	case tree.OpCopy:
		w.effect(s, "%s = %s", w.name(s.Dst), w.operand(s.A).text)
	}
}

// block labels a statement that a break can leave.
func (w *writer) block(s *tree.Stmt) {
	switch w.labels[s] = len(w.labels); {
	case !tree.Leaves(s.Body, s):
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

func (w *writer) body(s *tree.Stmt) {
	if w.list(s.Body); len(s.Else) > 0 {
		w.line("} else {")
		w.list(s.Else)
	}
	w.line("}")
}

// results returns the left side of a call.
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
		w.effect(s, "*(*uint%d)(_unsafe.Add(nil, %s)) = uint%[1]d(%[3]s)", 8*s.Size, w.operand(s.A).variable(tree.Int).text, x.variable(tree.Int).text)
	case x.float != "" && w.isAddressed(s):
		w.effect(s, "*(*float64)(%s) = %s", w.address(s.Region, s.A, s.Imm).text, x.float)
	default:
		w.effect(s, "%s = %s", w.word(s).text, x.text)
	}
}
