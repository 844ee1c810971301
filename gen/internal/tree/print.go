package tree

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// String returns the function as text, for unify -print and the optimizer's tests. Variables and blocks
// are numbered in order of first appearance. A variable's letter gives its kind (i, f or b), and is a
// capital if the variable is mutable.
func (f *Func) String() string {
	p := &printer{f: f, names: map[Var]string{}, blocks: map[*Stmt]int{}}
	p.line(0, "func %s {", f.Name)
	p.list(1, f.Body)
	p.line(0, "}")
	for _, r := range slices.Backward(f.Routines) {
		p.line(0, "%s {", join("routine", p.routine(r), p.vars(r.Params)))
		p.list(1, r.Body)
		p.line(0, "}")
	}
	return p.text.String()
}

type printer struct {
	f      *Func
	text   strings.Builder
	names  map[Var]string // the name of each variable that has appeared
	blocks map[*Stmt]int  // the number in each Block's label
}

func (p *printer) line(depth int, format string, args ...any) {
	fmt.Fprintf(&p.text, strings.Repeat("\t", depth)+format+"\n", args...)
}

// join joins the non-empty words with spaces.
func join(words ...string) string {
	return strings.Join(slices.DeleteFunc(words, func(w string) bool { return w == "" }), " ")
}

// routine returns the name of r. Routines that come from the same Go function are told apart by trailing
// primes.
func (p *printer) routine(r *Routine) string {
	namesakes := slices.DeleteFunc(slices.Clone(p.f.Routines), func(other *Routine) bool { return other.Name != r.Name })
	return r.Name + strings.Repeat("'", max(0, slices.Index(namesakes, r)))
}

// name returns the text of v. It gives a variable its name when the variable first appears.
func (p *printer) name(v Var) string {
	switch x := p.f.vars[v]; {
	case v == 0:
		return ""
	case x.constant && x.kind == Int:
		return strconv.FormatInt(int64(x.bits), 10)
	case x.constant && x.kind == Float:
		return fmt.Sprintf("%#.4g", math.Float64frombits(x.bits))
	case x.constant:
		return strconv.FormatBool(x.bits != 0)
	case p.names[v] == "" && x.mutable:
		p.names[v] = fmt.Sprintf("%c%d", "IFB"[x.kind], len(p.names)+1)
	case p.names[v] == "":
		p.names[v] = fmt.Sprintf("%c%d", "ifb"[x.kind], len(p.names)+1)
	}
	return p.names[v]
}

func (p *printer) vars(list []Var) string {
	var names []string
	for _, v := range list {
		names = append(names, p.name(v))
	}
	return join(names...)
}

func (p *printer) list(depth int, list []*Stmt) {
	for _, s := range list {
		switch s.Op {
		case OpBlock:
			p.blocks[s] = len(p.blocks) + 1
			p.line(depth, "block L%d {", p.blocks[s])
		case OpLoop:
			p.line(depth, "loop {")
		case OpIf:
			word := "if"
			if s.Negated {
				word = "unless"
			}
			p.line(depth, "%s {", join(word, p.name(s.A), [...]string{Seldom: "seldom", OutOfLine: "outofline"}[s.Placement]))
		default:
			p.line(depth, "%s", p.simple(s))
			continue
		}
		p.list(depth+1, s.Body)
		if len(s.Else) > 0 {
			p.line(depth, "} else {")
			p.list(depth+1, s.Else)
		}
		p.line(depth, "}")
	}
}

// simple formats a statement that has no body.
func (p *printer) simple(s *Stmt) string {
	var words []string
	if results := join(p.name(s.Dst), p.vars(s.Results)); results != "" {
		words = append(words, results, "=")
	}
	if s.Op != OpCopy {
		words = append(words, s.Op.String(), s.Name)
	}
	switch {
	case s.Op == OpLeave:
		words = append(words, fmt.Sprint("L", p.blocks[s.Target]))
	case s.Op == OpCall:
		words = append(words, p.routine(s.Callee))
	case s.Region != nil:
		words = append(words, p.address(s), p.name(s.B))
	default:
		words = append(words, p.vars([]Var{s.A, s.B, s.C}))
		if s.Imm != 0 {
			words = append(words, fmt.Sprint("#", s.Imm))
		}
	}
	return join(append(words, p.vars(s.Values))...)
}

// address formats the operand of a memory access as Region[index+offset]:field:field.
func (p *printer) address(s *Stmt) string {
	index := p.name(s.A)
	switch {
	case s.A == 0:
		index = fmt.Sprint(s.Imm)
	case s.Imm != 0 && s.Op != OpGrow: // a Grow's Imm is the element size, not an offset
		index += fmt.Sprintf("%+d", s.Imm)
	}
	region := s.Region.Name
	if s.Region.Space == Heap {
		region = "Heap"
	}
	parts := []string{region + "[" + index + "]"}
	for _, field := range s.Fields {
		parts = append(parts, field.Name)
	}
	return strings.Join(slices.Compact(parts), ":")
}
