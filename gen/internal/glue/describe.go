package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/lanes/source"
)

// descriptions returns the declarations that describe the package and its kernels to the run time: an
// rt.Program, and an rt.Kernel for each kernel.
func (w *writer) descriptions() string {
	var text strings.Builder
	fmt.Fprintf(&text, "\nvar _program = _rt.Program{\nVersion: %d,\nPackage: %q,\nSource: _package,\nUses: []_source.Use{\n", source.Version, w.Path())
	for _, u := range w.Uses {
		fmt.Fprintf(&text, "{Path: %q, Files: %#v, Tokens: %q", u.Path, u.Files, u.Tokens)
		if u.Names != nil {
			fmt.Fprintf(&text, ", Names: %#v", u.Names)
		}
		text.WriteString("},\n")
	}
	text.WriteString("},\n")
	// A package exposes, by name, the variables that its kernels read, so that kernels of other packages can
	// find even the unexported ones.
	var exposeCalls, lookedUp string
	for _, v := range w.tables() {
		if w.needsLookup(v) {
			lookedUp += fmt.Sprintf("{Path: %q, Name: %q},\n", v.Pkg().Path(), v.Name())
		} else if v.Pkg() == w.Package.Package && w.Name() != "main" {
			exposeCalls += fmt.Sprintf("_source.Expose(_package, %q, &%[1]s)\n", v.Name())
		}
	}
	if lookedUp != "" {
		fmt.Fprintf(&text, "Exposed: []_rt.Variable{\n%s},\n", lookedUp)
	}
	text.WriteString("}\n")
	if exposeCalls != "" {
		fmt.Fprintf(&text, "\n// Unified code in other packages may read these.\nfunc init() {\n%s}\n", exposeCalls)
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
			places = append(places, w.encodePosition(fault.Place))
		}
		for _, site := range k.Callers {
			callers = append(callers, w.encodePosition(site.Position))
		}
		// The positions all go on one line of the generated file, since most edits of the source change them.
		fmt.Fprintf(&text, "}, Places: %q, Callers: %q}\n", strings.Join(places, "/"), strings.Join(callers, "/"))
	}
	return text.String()
}

// tables returns the package-level variables that any kernel reads.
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

// describeFault returns the rt.Fault literal for f, one way in which a kernel can panic.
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
