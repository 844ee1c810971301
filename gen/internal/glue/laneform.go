package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/codegen"
	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/load"
	"github.com/lockstep/lockstep/gen/internal/lower"
	"github.com/lockstep/lockstep/gen/internal/opt"
)

// A formWriter writes one Go function that calls a kernel: a lane form, which users call, or the
// function that runs a step of a model.
type formWriter struct {
	*writer
	strings.Builder
	k             *frontend.Kernel
	profile       bool // write the variant that records a profile
	args, results []parameter
	fields        []string // assignments to fields of the kernel's frame, as "Field = value"
}

// A parameter is an argument or a result of the marked function, with its name in the lane form.
type parameter struct {
	frontend.Operand
	name string
}

// shared reports whether p is one value for all lanes, because of //lockstep:shared.
func (p parameter) shared() bool {
	return p.Passing == frontend.SharedWord || p.Passing == frontend.SharedCopy
}

func (f *formWriter) line(format string, args ...any) { fmt.Fprintf(&f.Builder, format+"\n", args...) }

// laneForm returns the function that users call to run k in lanes. That function checks its arguments,
// calls the marked function lane by lane if the kernel cannot be used, and otherwise calls the kernel.
func (w *writer) laneForm(k *frontend.Kernel, profile bool) string {
	f := &formWriter{writer: w, k: k, profile: profile}
	f.addTableFields()
	f.nameParameters()
	f.heading()
	f.checks()
	f.scalarPath()
	f.kernelPath()
	f.line("}")
	return f.String()
}

// addTableFields adds the assignments that pass the addresses of the kernel's tables: the package-level
// variables that it reads.
func (f *formWriter) addTableFields() {
	for _, table := range f.k.Tables {
		address := fmt.Sprintf("_rt.Exposed(%q, %q)", table.Pkg().Path(), table.Name())
		if !f.needsLookup(table.Var) {
			address = "_rt.Table(&" + strings.TrimPrefix(f.qualifier(table.Pkg())+"."+table.Name(), ".") + ")"
		}
		f.fields = append(f.fields, table.Field+" = "+address)
	}
}

// needsLookup reports whether the package cannot refer to v directly, and must look it up by name at run
// time.
func (w *writer) needsLookup(v *types.Var) bool {
	return !load.CanReferTo(w.Package.Package, v)
}

// nameParameters names the lane form's parameters. It keeps the names from the source, unless they would
// shadow something that the body needs.
func (f *formWriter) nameParameters() {
	taken := []string{"active", "profile", "self", "int", "int64", "true", "false", f.k.Name()}
	for _, table := range f.k.Tables {
		taken = append(taken, table.Name(), f.qualifier(table.Pkg()))
	}
	name := func(list []frontend.Operand, byDefault string) (params []parameter) {
		for i, p := range list {
			fallback := byDefault
			if len(list) > 1 {
				fallback += fmt.Sprint(i + 1)
			}
			wanted := p.Name()
			if wanted == "" || wanted[0] == '_' {
				wanted = fallback
			}
			params = append(params, parameter{p, uniqueName(wanted, func(name string) bool { return slices.Contains(taken, name) })})
			taken = append(taken, params[i].name)
		}
		return params
	}
	f.args = name(f.k.Args, "arg")
	f.results = name(f.k.Results, "result")
}

// heading writes the doc comment, the signature, and the statements that begin the rt.Call.
func (f *formWriter) heading() {
	name, doc := formName(f.k, f.profile), "runs "+title(f.k)+" in each active lane."
	parameters := []string{"active " + f.lockstepName("lanes", "Mask")}
	if f.profile {
		doc = "is " + formName(f.k, false) + " in a slower form that adds the call to a profile."
		parameters = slices.Insert(parameters, 0, "profile *"+f.lockstepName("unified", "Profile"))
	}
	for _, p := range slices.Concat(f.args, f.results) {
		if p.shared() {
			parameters = append(parameters, p.name+" "+f.typeName(p.Type()))
		} else {
			parameters = append(parameters, p.name+" []"+f.typeName(p.Type()))
		}
	}

	f.WriteString(codegen.DocComment(name + " " + doc))
	if receiver := receiverOf(f.k); receiver != nil {
		f.line("func (self *%s) %s(%s) {", stateName(receiver), name, strings.Join(parameters, ", "))
		f.line("var _call _rt.Call\nself._state.Begin(&_call, &_kernel%s, active)", f.symbol(f.k))
		return
	}
	f.line("func %s(%s) {", name, strings.Join(parameters, ", "))
	f.line("var _call _rt.Call\n_call.Begin(&_kernel%s, active)", f.symbol(f.k))
}

// perLane returns the parameters that are slices with an element for each lane.
func (f *formWriter) perLane() []parameter {
	return slices.DeleteFunc(slices.Concat(f.args, f.results), parameter.shared)
}

// checks writes the checks that each slice has one element for each lane, and that no result partly
// overlaps another slice.
func (f *formWriter) checks() {
	params := f.perLane()
	for _, p := range params {
		f.line("_rt.Width(&_call, %q, %[1]s)", p.name)
	}
	for i := len(params) - len(f.results); i < len(params); i++ {
		for _, other := range params[:i] {
			f.line("_rt.Apart(&_call, %q, %[1]s, %q, %[2]s)", params[i].name, other.name)
		}
	}
}

// scalarPath writes the fallback that calls the source once for each active lane.
func (f *formWriter) scalarPath() {
	list := func(params []parameter) string {
		var elements []string
		for _, p := range params {
			elements = append(elements, p.name)
			if !p.shared() {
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

// passingFormats holds, for each [frontend.Passing], the format of the expression that converts a
// parameter to its field of the frame.
var passingFormats = [...]string{
	frontend.Words: "_rt.Words(%s)", frontend.HalfWords: "_rt.Halves(%s)", frontend.ByAddress: "_rt.Elements(&_call, %s)",
	frontend.SharedWord: "_rt.Word(%s)", frontend.SharedCopy: "_rt.Copy(&_call, %s)",
}

// kernelPath writes the call of the kernel.
func (f *formWriter) kernelPath() {
	symbol := f.symbol(f.k)
	f.fillFrame()
	f.overlapCheck()
	f.line("_why := _%s(_call.ISA, &_frame)", symbol)
	for _, p := range f.args {
		if p.Passing == frontend.SharedCopy {
			f.line("_rt.Keep(%s)", p.name)
		}
	}
	f.end()
	if f.profile {
		f.line("_call.Record(profile, _frame%sBlocks, _frame.Counts)", symbol)
	}
}

// fillFrame writes the declaration of the frame, and the assignments to its fields.
func (f *formWriter) fillFrame() {
	f.line("var _frame _frame%s", f.symbol(f.k))
	for _, assignment := range f.frameFields() {
		f.line("_frame.%s", assignment)
	}
}

// end writes the statement that ends the call, and raises the kernel's panic if it had one.
func (f *formWriter) end() {
	f.WriteString("_call.End(_why, _frame.Fault, _frame.Lane")
	for i := range lower.FaultValues(f.k.Tree) {
		fmt.Fprintf(&f.Builder, ", _frame.Value%d", i)
	}
	f.line(")")
}

// frameFields returns f.fields together with the assignments that follow from the kernel itself, all as
// "Field = value".
func (f *formWriter) frameFields() []string {
	fields := append([]string{"Active = _call.Active", "Lanes = _call.Lanes"}, f.fields...)
	for _, p := range slices.Concat(f.args, f.results) {
		fields = append(fields, p.Field+" = "+fmt.Sprintf(passingFormats[p.Passing], p.name))
	}
	if f.k.LocalWords > 0 {
		fields = append(fields, fmt.Sprintf("Locals = _call.Locals(%d)", f.k.LocalWords))
	}
	if receiver := receiverOf(f.k); receiver != nil {
		fields = append(fields, "Self = self._state.Self.Data")
		if slices.Contains(f.k.Tree.Params, opt.ValuesParam) {
			fields = append(fields, opt.ValuesParam+" = self._state.Values()")
		}
		for _, row := range f.k.RowSlices {
			i := slices.IndexFunc(f.rowSlices(receiver), func(r frontend.RowSlice) bool { return r.Offset == row.Offset })
			rows := fmt.Sprintf("self._state.Slices[%d]", i)
			fields = append(fields, row.Region.Name+" = "+rows+".Data", row.Region.Name+"Words = "+rows+".Words")
		}
	}
	if f.profile {
		fields = append(fields, "Counts = _call.Count(_frame"+f.symbol(f.k)+"Blocks)", "CountedLanes = _call.Lanes")
	}
	return fields
}
