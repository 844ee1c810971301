package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/lanes/source"
)

// descriptions returns what the run time is told of the package and its kernels.
func (w *writer) descriptions() string {
	var text strings.Builder
	fmt.Fprintf(&text, "\nvar _program = _rt.Program{\nVersion: %d,\nPackage: %q,\nSource: _package,\nUses: []_source.Use{\n", source.Version, w.Path())
	for _, u := range w.Uses {
		if fmt.Fprintf(&text, "{Path: %q, Files: %#v, Tokens: %q", u.Path, u.Files, u.Tokens); u.Names != nil {
			fmt.Fprintf(&text, ", Names: %#v", u.Names)
		}
		text.WriteString("},\n")
	}
	text.WriteString("},\n")
	var exposing, exposed string
	for _, v := range w.tables() {
		if w.isExposed(v) {
			exposed += fmt.Sprintf("{Path: %q, Name: %q},\n", v.Pkg().Path(), v.Name())
		} else if v.Pkg() == w.Package.Package && w.Name() != "main" {
			exposing += fmt.Sprintf("_source.Expose(_package, %q, &%[1]s)\n", v.Name())
		}
	}
	if exposed != "" {
		fmt.Fprintf(&text, "Exposed: []_rt.Variable{\n%s},\n", exposed)
	}
	text.WriteString("}\n")
	if exposing != "" {
		fmt.Fprintf(&text, "\n// Unified code in other packages may read these.\nfunc init() {\n%s}\n", exposing)
	}

	for _, k := range w.Kernels {
		name := formName(k, false)
		if receiver := receiverOf(k); receiver != nil {
			name = stateName(receiver) + "." + name
		}
		fmt.Fprintf(&text, "\nvar _kernel%s = _rt.Kernel{Name: %q, Program: &_program, Faults: []_rt.Fault{\n", w.symbol(k), name)
		var places, callers []string
		for _, fault := range k.Faults {
			text.WriteString(describeFault(fault))
			places = append(places, w.place(fault.Place))
		}
		for _, site := range k.Callers {
			callers = append(callers, w.place(site.Position))
		}
		// The places are all on one line, since most edits change them.
		fmt.Fprintf(&text, "}, Places: %q, Callers: %q}\n", strings.Join(places, "/"), strings.Join(callers, "/"))
	}
	return text.String()
}

func (w *writer) tables() (all []*types.Var) {
	for _, k := range w.Kernels {
		for _, table := range k.Tables {
			if !slices.Contains(all, table.Var) {
				all = append(all, table.Var)
			}
		}
	}
	return all
}

func describeFault(f frontend.Fault) string {
	fields := []string{fmt.Sprintf("Format: %q", f.Format)}
	for _, field := range [][2]string{{"IfNegative", f.IfNegative}, {"Kinds", f.Kinds}} {
		if field[1] != "" {
			fields = append(fields, fmt.Sprintf("%s: %q", field[0], field[1]))
		}
	}
	if len(f.Texts) > 0 {
		fields = append(fields, fmt.Sprintf("Texts: %#v", f.Texts))
	}
	return "{" + strings.Join(fields, ", ") + "},\n"
}
