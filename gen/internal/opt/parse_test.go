package opt

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A parser reads the text that [tree.Func.String] writes, except for grow, external, floats that are
// not finite, and regions other than Self, Heap and Table. It adds the following:
//   - A line that starts with // is a comment.
//   - A line "field NAME FIRST [COUNTxSTRIDE] [unread]" describes a field.
//   - A function named "model" is a step of a model.
//   - A function named "purego" is the pure-Go form of one.
//   - A routine named "dispatch" is the function's dispatcher. The header of the frames is at word 10 of the receiver,
//     and 4 words for fixed frames are at word 20.
//   - The region Self is the receiver, and the region Table is the read-only part of the Heap.
//   - The word "length" after a load marks it as the load of a slice's length.
//
// Routines must come after their callers.
type parser struct {
	t        *testing.T
	lines    [][]string // the words of each line that is still to be read
	fields   map[string]*tree.Field
	regions  map[string]*tree.Region
	f        *tree.Func
	vars     map[string]tree.Var
	blocks   map[string]*tree.Stmt
	routines map[string]*tree.Routine
}

func parse(t *testing.T, text string) (funcs []*tree.Func) {
	p := &parser{t: t, fields: map[string]*tree.Field{}, regions: map[string]*tree.Region{
		"Self": {Space: tree.Rows, Name: "Self", Words: 100}, "Heap": {Space: tree.Heap}, "Table": {Space: tree.Heap, ReadOnly: true},
	}}
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 && words[0] != "//" {
			p.lines = append(p.lines, words)
		}
	}
	for len(p.lines) > 0 {
		switch words := p.next(); words[0] {
		case "field":
			p.describeField(words[1], words[2], words[3:])
		case "func":
			p.f, p.vars, p.blocks, p.routines = tree.NewFunc(words[1]), map[string]tree.Var{}, map[string]*tree.Stmt{}, map[string]*tree.Routine{}
			p.f.Receiver, p.f.Params, p.f.Model = p.regions["Self"], []string{"Arg"}, words[1] == "model"
			p.f.PureGo = words[1] == "purego"
			p.f.ParamExtents[0] = 20 // the size of the variable that the parameter points to
			p.f.Body, _ = p.list()
			funcs = append(funcs, p.f)
		case "routine":
			r := p.routine(words[1])
			r.Params = p.variables(words[2 : len(words)-1])
			r.Body, _ = p.list()
			if r.Name == "dispatch" {
				p.setFrames(r)
			}
		default:
			t.Fatalf("cannot parse %q", words)
		}
		p.findRoutines()
	}
	return funcs
}

func (p *parser) findRoutines() {
	if p.f == nil {
		return
	}
	p.f.FindRoutines()
	for _, r := range p.f.Routines {
		r.Waits = r.Name != "dispatch" && hasWait(r.Body)
	}
}

func (p *parser) setFrames(dispatcher *tree.Routine) {
	frames := &tree.Frames{Dispatcher: dispatcher, Header: new(tree.Stmt), Word: new(tree.Stmt), Fixed: new(tree.Stmt), FixedWords: 4}
	p.address(frames.Header, "Self[10]:frames")
	p.address(frames.Word, "Heap[0]:frame")
	p.address(frames.Fixed, "Self[20]:fixed")
	for s := range tree.All(dispatcher.Body) {
		if s.Op == tree.OpArguments {
			frames.Starts = max(frames.Starts, s.Imm)
		}
	}
	p.f.Frames = frames
}

func (p *parser) next() []string {
	words := p.lines[0]
	p.lines = p.lines[1:]
	return words
}

func (p *parser) number(text string) int64 {
	n, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		p.t.Fatal(err)
	}
	return n
}

func (p *parser) field(name string) *tree.Field {
	if p.fields[name] == nil {
		p.fields[name] = &tree.Field{ID: len(p.fields), Name: name}
	}
	return p.fields[name]
}

func (p *parser) describeField(name, first string, options []string) {
	f := p.field(name)
	f.First = p.number(first)
	for _, option := range options {
		if count, stride, isDim := strings.Cut(option, "x"); isDim {
			f.Dims = append(f.Dims, tree.Dim{Count: p.number(count), Stride: p.number(stride)})
		}
		f.Unread = f.Unread || option == "unread"
	}
}

func (p *parser) routine(name string) *tree.Routine {
	if p.routines[name] == nil {
		p.routines[name] = &tree.Routine{Name: name}
	}
	return p.routines[name]
}

func (p *parser) variable(name string) tree.Var {
	kind := tree.Kind(strings.IndexByte("ifb", strings.ToLower(name)[0]))
	switch x, err := strconv.ParseFloat(name, 64); {
	case name == "true" || name == "false":
		return p.f.Bool(name == "true")
	case err == nil && strings.Contains(name, "."):
		return p.f.Float(x)
	case err == nil:
		return p.f.Int(p.number(name))
	case p.vars[name] != 0:
	case name[0] < 'a':
		p.vars[name] = p.f.Mutable(kind)
	default:
		p.vars[name] = p.f.Temporary(kind)
	}
	return p.vars[name]
}

func (p *parser) variables(names []string) (vars []tree.Var) {
	for _, name := range names {
		vars = append(vars, p.variable(name))
	}
	return vars
}

// list reads up to a closing brace, and reports whether an else follows.
func (p *parser) list() (list []*tree.Stmt, hasElse bool) {
	for {
		words := p.next()
		if words[0] == "}" {
			return list, len(words) > 1
		}
		list = append(list, p.statement(words))
	}
}

func (p *parser) statement(words []string) *tree.Stmt {
	s := &tree.Stmt{Op: tree.OpCopy, Site: &tree.Site{}}
	if i := slices.Index(words, "="); i >= 0 {
		s.Results, words = p.variables(words[:i]), words[i+1:]
	}
	s.Negated = words[0] == "unless"
	if s.Negated {
		words[0] = "if"
	}
	for op := range tree.NumOps {
		if op.String() == words[0] {
			s.Op, words = op, words[1:]
			break
		}
	}
	if s.Op != tree.OpCall && s.Op != tree.OpArguments && len(s.Results) > 0 {
		s.Dst, s.Results = s.Results[0], nil
	}
	switch s.Op {
	case tree.OpBlock, tree.OpLoop, tree.OpIf:
		p.compound(s, words)
	case tree.OpLeave:
		s.Target = p.blocks[words[0]]
	case tree.OpCall:
		s.Callee, s.Values = p.routine(words[0]), p.variables(words[1:])
	case tree.OpReturn:
		s.Values = p.variables(words)
	case tree.OpSpawn:
		s.A, s.Imm, s.Values = p.variable(words[0]), p.number(words[1][1:]), p.variables(words[2:])
	case tree.OpPanic:
		s.A, s.Values = p.variable(words[0]), p.variables(words[1:])
	case tree.OpLoad, tree.OpTake:
		p.address(s, words[0])
		s.IsLength = words[len(words)-1] == "length"
		if s.IsLength {
			words = words[:1]
		}
		s.Values = p.variables(words[1:])
		if s.Op == tree.OpTake && s.A == 0 { // a Take has an index but no offset
			s.A, s.Imm = p.f.Int(s.Imm), 0
		}
	case tree.OpStore:
		p.address(s, words[0])
		s.B, s.Size = p.variable(words[1]), 8
	default:
		if last := len(words) - 1; last >= 0 && words[last][0] == '#' {
			s.Imm, words = p.number(words[last][1:]), words[:last]
		}
		operands := append(p.variables(words), 0, 0, 0)
		s.A, s.B, s.C = operands[0], operands[1], operands[2]
	}
	return s
}

func (p *parser) compound(s *tree.Stmt, words []string) {
	switch s.Op {
	case tree.OpBlock:
		p.blocks[words[0]] = s
	case tree.OpIf:
		s.A, s.Placement = p.variable(words[0]), map[string]tree.Placement{"seldom": tree.Seldom, "outofline": tree.OutOfLine}[words[1]]
	}
	var hasElse bool
	s.Body, hasElse = p.list()
	if hasElse {
		s.Else, _ = p.list()
	}
}

// address parses text, in the form Region[index+offset]:field:field, into the access s.
func (p *parser) address(s *tree.Stmt, text string) {
	parts := strings.Split(text, ":")
	region, index, _ := strings.Cut(strings.TrimSuffix(parts[0], "]"), "[")
	s.Region = p.regions[region]
	offset := index
	if index[0] == 'i' { // a variable, and then perhaps a signed offset
		end := strings.IndexAny(index, "+-")
		if end < 0 {
			end = len(index)
		}
		s.A, offset = p.variable(index[:end]), index[end:]
	}
	if offset != "" {
		s.Imm = p.number(offset)
	}
	for _, name := range parts[1:] {
		s.Fields = append(s.Fields, p.field(name))
	}
}
