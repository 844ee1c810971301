package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/compile"
	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/lower"
	"github.com/lockstep/lockstep/gen/internal/opt"
)

// A form is the function or method that a user calls, while it is being written.
type form struct {
	*writer
	strings.Builder
	k             *frontend.Kernel
	profile       bool
	args, results []port
	fields        []string // assignments to the frame
}

// A port is a parameter of a form.
type port struct {
	frontend.Port
	name string
}

func (p port) shared() bool { return p.Passing == frontend.SharedWord || p.Passing == frontend.SharedCopy }

func (f *form) line(format string, args ...any) { fmt.Fprintf(&f.Builder, format+"\n", args...) }

func (w *writer) laneForm(k *frontend.Kernel, profile bool) string {
	f := &form{writer: w, k: k, profile: profile}
	f.nameTables()
	f.namePorts()
	f.heading()
	f.checks()
	f.scalarPath()
	f.kernelPath()
	f.line("}")
	return f.String()
}

func (f *form) nameTables() {
	for _, table := range f.k.Tables {
		address := fmt.Sprintf("_rt.Exposed(%q, %q)", table.Pkg().Path(), table.Name())
		if !f.isExposed(table.Var) {
			address = "_rt.Table(&" + strings.TrimPrefix(f.qualifier(table.Pkg())+"."+table.Name(), ".") + ")"
		}
		f.fields = append(f.fields, table.Field+" = "+address)
	}
}

// isExposed reports whether the package must find a variable by its name at run time.
func (w *writer) isExposed(v *types.Var) bool {
	return !load.CanName(w.Package.Package, v)
}

// namePorts keeps the source's names, unless they would hide something that the body needs.
func (f *form) namePorts() {
	taken := []string{"active", "profile", "self", "int", "int64", "true", "false", f.k.Name()}
	for _, table := range f.k.Tables {
		taken = append(taken, table.Name(), f.qualifier(table.Pkg()))
	}
	name := func(list []frontend.Port, byDefault string) (ports []port) {
		for i, p := range list {
			fallback := byDefault
			if len(list) > 1 {
				fallback += fmt.Sprint(i + 1)
			}
			wanted := p.Name()
			if wanted == "" || wanted[0] == '_' {
				wanted = fallback
			}
			ports = append(ports, port{p, unused(wanted, func(name string) bool { return slices.Contains(taken, name) })})
			taken = append(taken, ports[i].name)
		}
		return ports
	}
	f.args = name(f.k.Args, "arg")
	f.results = name(f.k.Results, "result")
}

func (f *form) heading() {
	name, doc := formName(f.k, f.profile), "runs "+title(f.k)+" in each active lane."
	parameters := []string{"active " + f.lockstep("lanes", "Mask")}
	if f.profile {
		doc = "is " + formName(f.k, false) + " in a slower form that adds the call to a profile."
		parameters = slices.Insert(parameters, 0, "profile *"+f.lockstep("unified", "Profile"))
	}
	for _, p := range slices.Concat(f.args, f.results) {
		if p.shared() {
			parameters = append(parameters, p.name+" "+f.typeName(p.Type()))
		} else {
			parameters = append(parameters, p.name+" []"+f.typeName(p.Type()))
		}
	}

	f.WriteString(compile.DocComment(name + " " + doc))
	if receiver := receiverOf(f.k); receiver != nil {
		f.line("func (self *%s) %s(%s) {", stateName(receiver), name, strings.Join(parameters, ", "))
		f.line("var _call _rt.Call\nself._state.Begin(&_call, &_kernel%s, active)", f.symbol(f.k))
		return
	}
	f.line("func %s(%s) {", name, strings.Join(parameters, ", "))
	f.line("var _call _rt.Call\n_call.Begin(&_kernel%s, active)", f.symbol(f.k))
}

func (f *form) perLane() []port {
	return slices.DeleteFunc(slices.Concat(f.args, f.results), port.shared)
}

func (f *form) checks() {
	ports := f.perLane()
	for _, p := range ports {
		f.line("_rt.Width(&_call, %q, %[1]s)", p.name)
	}
	for i := len(ports) - len(f.results); i < len(ports); i++ {
		for _, other := range ports[:i] {
			f.line("_rt.Apart(&_call, %q, %[1]s, %q, %[2]s)", ports[i].name, other.name)
		}
	}
}

func (f *form) scalarPath() {
	list := func(ports []port) string {
		var elements []string
		for _, p := range ports {
			if elements = append(elements, p.name); !p.shared() {
				elements[len(elements)-1] += "[_lane]"
			}
		}
		return strings.Join(elements, ", ")
	}
	call := f.k.Name() + "(" + list(f.args) + ")"
	if receiverOf(f.k) != nil {
		call = "self._state.Scalar(_lane)." + call
	}
	if len(f.results) > 0 {
		call = list(f.results) + " = " + call
	}
	f.line("if _call.Scalar {\n_call.Each(func(_lane int) { %s })\nreturn\n}", call)
}

var passings = [...]string{
	frontend.Words: "_rt.Words(%s)", frontend.Halves: "_rt.Halves(%s)", frontend.ByAddress: "_rt.Elements(&_call, %s)",
	frontend.SharedWord: "_rt.Word(%s)", frontend.SharedCopy: "_rt.Copy(&_call, %s)",
}

func (f *form) kernelPath() {
	symbol := f.symbol(f.k)
	f.fillFrame()
	f.untangle()
	f.line("_why := _%s(_call.ISA, &_frame)", symbol)
	for _, p := range f.args {
		if p.Passing == frontend.SharedCopy {
			f.line("_rt.Keep(%s)", p.name)
		}
	}
	if f.end(); f.profile {
		f.line("_call.Record(profile, _frame%sBlocks, _frame.Counts)", symbol)
	}
}

func (f *form) fillFrame() {
	f.line("var _frame _frame%s", f.symbol(f.k))
	for _, assignment := range f.frameFields() {
		f.line("_frame.%s", assignment)
	}
}

func (f *form) end() {
	f.WriteString("_call.End(_why, _frame.Fault, _frame.Lane")
	for i := range lower.FaultValues(f.k.Tree) {
		fmt.Fprintf(&f.Builder, ", _frame.Value%d", i)
	}
	f.line(")")
}

func (f *form) frameFields() []string {
	fields := append([]string{"Active = _call.Active", "Lanes = _call.Lanes"}, f.fields...)
	for _, p := range slices.Concat(f.args, f.results) {
		fields = append(fields, p.Field+" = "+fmt.Sprintf(passings[p.Passing], p.name))
	}
	if f.k.Locals > 0 {
		fields = append(fields, fmt.Sprintf("Locals = _call.Locals(%d)", f.k.Locals))
	}
	if receiver := receiverOf(f.k); receiver != nil {
		fields = append(fields, "Self = self._state.Self.Data")
		if slices.Contains(f.k.Tree.Params, opt.ValuesParam) {
			fields = append(fields, opt.ValuesParam+" = self._state.Values()")
		}
		for _, row := range f.k.Slices {
			i := slices.IndexFunc(f.rows(receiver), func(r frontend.Row) bool { return r.Offset == row.Offset })
			rows := fmt.Sprintf("self._state.Slices[%d]", i)
			fields = append(fields, row.Region.Name+" = "+rows+".Data", row.Region.Name+"Words = "+rows+".Words")
		}
	}
	if f.profile {
		fields = append(fields, "Counts = _call.Count(_frame"+f.symbol(f.k)+"Blocks)", "CountedLanes = _call.Lanes")
	}
	return fields
}
