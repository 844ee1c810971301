package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/load"
)

// guards writes the guards of a [load.SourceFile]. A guard uses Go's own scope rules to detect a new
// declaration that shadows a name on which unified code depends. Where possible, it is a boolean
// expression that then becomes false, which marks the kernels as stale. Otherwise it is a declaration
// that then fails to compile.
type guards struct {
	*writer
	conditions, declarations strings.Builder

	markers map[string]bool // the marker types that have been declared
}

// guards returns the finished guards for all the names in e.
func (w *writer) guards(e load.Embedding) *guards {
	g := &guards{writer: w, markers: map[string]bool{}}
	for _, name := range e.NumericTypes {
		kind := types.Typ[types.Universe.Lookup(name).Type().(*types.Basic).Kind()] // byte is uint8
		fmt.Fprintf(&g.conditions, "\n_source.IsPredeclared[%s](%q),", name, kind.Name())
	}
	for _, call := range e.Builtins {
		g.builtin(call)
	}
	for _, p := range e.Promoted {
		g.promotion(p)
	}
	return g
}

// builtin writes a guard that detects a function which shadows the built-in function of call.
func (g *guards) builtin(call load.BuiltinCall) {
	switch call.Name {
	case "len":
		g.declarations.WriteString("\n// This builds only while len is the built-in function. Otherwise, run go generate.\nconst _ = len(\"\")\n")
	case "panic":
		g.declarations.WriteString("\n// This builds only while panic is the built-in function. Otherwise, run go generate.\nfunc _() int { panic(0) }\n")
	default: // min or max
		// The guard is 2<<len([7]any{min(1, 1)})>>7 == uint8(2). With the built-in min or max, the len is a
		// constant, so the shifts are exact and give 2. A call of any other function makes the len
		// non-constant. The shifts are then done in 8 bits, and give 0.
		length, one := "len", "1"
		if g.Scope().Lookup(length) != nil {
			length = "cap"
		}
		if call.Float {
			one = "1.0"
		}
		fmt.Fprintf(&g.conditions, "\n2<<%s([7]interface{}{%s(%s)})>>7 == uint8(2), // %[2]s is the built-in function",
			length, call.Name, strings.Join(slices.Repeat([]string{one}, call.Arguments), ", "))
	}
}

// promotion writes a guard that detects a new method which shadows the promoted method p. The guard
// embeds p.Type in a struct next to a marker type, whose method of the same name lies one level
// shallower than the promoted one. Go selects the marker's method, unless p.Type has gained such a
// method at that level, which makes the selector ambiguous, or at a shallower one, which wins. It writes
// no guard for a type that the package cannot name, or for a generic type of another package.
func (g *guards) promotion(p load.Promotion) {
	object, marker := p.Type.Obj(), g.marker(p.Method, p.Depth)
	name := object.Name()
	switch {
	case !load.CanReferTo(g.Package.Package, object), object.Pkg().Path() != g.Path() && p.Type.TypeParams() != nil:
		return
	case p.Type.TypeParams() == nil:
		fmt.Fprintf(&g.conditions, "\n_source.Implements[interface{ %s(%s) }, struct{ %s; %s }](), // %[3]s has no %[1]s of its own",
			p.Method, g.marker(p.Method, 1), g.typeName(p.Type), marker)
		return
	}
	// The guard for a generic type is a method, since only a receiver can name the type's parameters
	// without repeating their constraints.
	var parameters []string
	for i := range p.Type.TypeParams().Len() {
		parameters = append(parameters, fmt.Sprint("_T", i))
	}
	fmt.Fprintf(&g.declarations, "\n// This builds only while %s.%s is promoted. Otherwise, run go generate.\nfunc (*%[1]s[%[3]s]) _() { (&struct{ %[1]s[%[3]s]; %[4]s }{}).%[2]s(%[5]s{}) }\n",
		name, p.Method, strings.Join(parameters, ", "), marker, g.marker(p.Method, 1))
}

// marker returns the name of a type that, when embedded in a struct, gives the struct the named method
// at the given depth. It declares the type on first use.
func (g *guards) marker(method string, depth int) string {
	name := fmt.Sprintf("_marker%d_%s", depth, method)
	switch {
	case g.markers[name]:
	case depth == 1:
		fmt.Fprintf(&g.declarations, "\ntype %s struct{}\n\nfunc (%[1]s) %s(%[1]s) {}\n", name, method)
	default:
		inner := g.marker(method, depth-1)
		fmt.Fprintf(&g.declarations, "\ntype %s struct{ %s }\n", name, inner)
	}
	g.markers[name] = true
	return name
}
