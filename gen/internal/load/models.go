package load

import (
	"fmt"
	"go/ast"
	"go/scanner"
	"go/types"
	"strings"
)

// A model is a type that package sim runs. Its kernels, called steps, are sim's generic functions start,
// advance and finish and their pure-Go forms, instantiated with the model's type.

const simPackage = Module + "/sim"

// stepNames lists the functions of package sim that are steps. Package glue relies on their order.
var stepNames = []string{"start", "advance", "finish", "startPureGo", "advancePureGo", "finishPureGo"}

// IntrinsicPackage is the import path of the package whose functions the front end implements itself.
// That package documents what each function means in unified code.
const IntrinsicPackage = Module + "/internal/kernel/intrinsic"

// IsSimPointer reports whether typ is *sim.Sim.
func IsSimPointer(typ types.Type) bool { return typ.String() == "*"+simPackage+".Sim" }

// markedTypes returns the types in d that have the unify directive, and records their directives in
// understood.
func markedTypes(d *ast.GenDecl, understood map[*ast.Comment]bool) (marked []*ast.TypeSpec) {
	for _, spec := range d.Specs {
		typ, ok := spec.(*ast.TypeSpec)
		if !ok {
			continue
		}
		doc := typ.Doc
		if !d.Lparen.IsValid() {
			doc = d.Doc
		}
		if c := findUnifyDirective(doc); c != nil {
			marked, understood[c] = append(marked, typ), true
		}
	}
	return marked
}

// steps returns the steps of the model that spec declares, and then their pure-Go forms. A model without
// a Finish method has no finish step. If the type is not a valid model, steps adds an error to problems
// and returns nil.
func (p *Program) steps(pkg *Package, spec *ast.TypeSpec, problems *scanner.ErrorList) (steps []Marked) {
	reject := func(why string) []Marked {
		problems.Add(p.Fset.Position(spec.Name.Pos()), fmt.Sprintf("%s is marked as a model, but %s", spec.Name.Name, why))
		return nil
	}
	model, _ := pkg.TypesInfo.Defs[spec.Name].(*types.TypeName)
	if model == nil || spec.TypeParams != nil || spec.Assign.IsValid() || spec.Name.Name == "_" {
		return reject("it is generic, an alias or nameless; declare a struct of its own, which may embed another")
	}
	const methods = "it needs the methods Start(*sim.Sim) and Handle(*sim.Sim, sim.Event), or to embed process.Model; to unify any other method, mark that method"
	sim := p.byPath[simPackage]
	if sim == nil {
		return reject(methods)
	}
	hasProcesses, problem := p.hasProcesses(model)
	if problem != "" {
		return reject(problem)
	}
	for _, name := range stepNames {
		function, _ := sim.Types.Scope().Lookup(name).(*types.Func)
		if function == nil {
			return reject("package sim is not the one that this unify was made for; run it as go tool unify")
		}
		// budget is advance's parameter that limits the number of events.
		m := Marked{Func: function, Decl: sim.Declaration(function).(*ast.FuncDecl), Shared: []string{"budget"}, Model: model, Processes: hasProcesses}
		step, pureGo := strings.CutSuffix(name, "PureGo")
		m.PureGo, m.Rare = pureGo, step != "advance"
		// Instantiation fails if the model lacks a method that the step calls.
		switch _, err := types.Instantiate(nil, function.Type(), m.TypeArguments(), true); {
		case err == nil:
			steps = append(steps, m)
		case step != "finish":
			return reject(methods)
		}
	}
	return steps
}

// TypeArguments returns the type arguments with which a model's step is instantiated (the model's type,
// and a pointer to it), or nil if m is not a step.
func (m Marked) TypeArguments() []types.Type {
	if m.Model == nil {
		return nil
	}
	return []types.Type{m.Model.Type(), types.NewPointer(m.Model.Type())}
}
