package frontend

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Fault is one way for a kernel to panic. The run time's type of the same name
// describes the fields.
type Fault struct {
	Place      token.Position // only its file and line
	Format     string
	IfNegative string
	Kinds      string
	Texts      []string
}

// fail emits a panic whose message has some values.
func (t *translator) fail(f Fault, arguments ...argument) {
	s := &tree.Stmt{Op: tree.OpFail, A: t.call.callerNumber, Fault: len(t.kernel.Faults)}
	f.Place = token.Position{Filename: t.site.Filename, Line: t.site.Line}
	for _, a := range arguments {
		switch {
		case a.text != nil:
			f.Kinds, f.Texts = f.Kinds+"s", append(f.Texts, *a.text)
			continue
		case isUnsigned(a.typ):
			f.Kinds += "u"
		default:
			f.Kinds += [...]string{tree.Int: "i", tree.Float: "f", tree.Bool: "b"}[kindOf(a.typ)]
		}
		s.Values = append(s.Values, t.encode(a.scalar))
	}
	t.kernel.Faults = append(t.kernel.Faults, f)
	t.add(s)
}

func (t *translator) failIf(condition tree.Var, f Fault, values ...value) {
	var arguments []argument
	for _, v := range values {
		arguments = append(arguments, argument{value: v})
	}
	t.when(condition, func() { t.fail(f, arguments...) })
}

// panic emits panic(e). Where lanes cannot work out the message, it is e's source.
func (t *translator) panic(e ast.Expr) {
	var code []*tree.Stmt
	refused := t.attempt(func() { code = t.capture(func() { t.formattedPanic(ast.Unparen(e)) }) })
	if *t.code = append(*t.code, code...); refused != nil {
		text := types.ExprString(e)
		t.fail(Fault{Format: "%s"}, argument{text: &text})
	}
}

func (t *translator) formattedPanic(e ast.Expr) {
	format, operands := "%v", []ast.Expr{e}
	if call, ok := e.(*ast.CallExpr); ok {
		if function := typeutil.StaticCallee(t.info(), call); function != nil {
			switch function.FullName() {
			case "errors.New":
				operands = call.Args
			case "fmt.Sprintf", "fmt.Errorf":
				if format, ok = t.text(call.Args[0]); !ok {
					panic(refusal{})
				}
				operands = call.Args[1:]
			}
		}
	}
	arguments := t.arguments(&ast.CallExpr{Args: operands}, nil)
	if slices.ContainsFunc(arguments, func(a argument) bool { return a.text == nil && classOf(a.typ) != scalar }) {
		panic(refusal{})
	}
	// A number has lost its String method by the time it is printed.
	t.fail(Fault{Format: strings.NewReplacer("%%", "%%", "%s", "%v").Replace(format)}, arguments...)
}

// NumberFaults keeps the faults that can still happen, once each.
func (k *Kernel) NumberFaults() {
	var kept []Fault
	for s := range k.Tree.Statements() {
		if s.Op != tree.OpFail {
			continue
		}
		fault := k.Faults[s.Fault]
		if s.Fault = slices.IndexFunc(kept, func(f Fault) bool { return reflect.DeepEqual(f, fault) }); s.Fault < 0 {
			s.Fault, kept = len(kept), append(kept, fault)
		}
	}
	k.Faults = kept
}
