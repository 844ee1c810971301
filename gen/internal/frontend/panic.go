package frontend

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"slices"
	"strings"

	"golang.org/x/tools/go/types/typeutil"

	"github.com/lockstep/lockstep/gen/internal/subset"
	"github.com/lockstep/lockstep/gen/internal/tree"
)

// A Fault describes one way in which a kernel can panic. The fields other than Place are those of the
// type Fault of package lanes/rt.
type Fault struct {
	Place      token.Position // only its file and line
	Format     string         // of the message
	IfNegative string         // if not empty, replaces Format when the first operand is negative
	Kinds      string         // a letter for the type of each operand: i, u, f, b or s
	Texts      []string       // the operands that are constant strings
}

// emitPanic emits a Panic that reports f, with the given operands for f's format. It fills in f's
// Place, Kinds and Texts, and adds f to the kernel's Faults.
func (t *translator) emitPanic(f Fault, arguments ...argument) {
	s := &tree.Stmt{Op: tree.OpPanic, A: t.call.callerNumber, Fault: len(t.kernel.Faults)}
	f.Place = token.Position{Filename: t.Site.Filename, Line: t.Site.Line}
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
	t.Add(s)
}

// panicIf emits a Panic that runs in the lanes where condition is true.
func (t *translator) panicIf(condition tree.Var, f Fault, values ...value) {
	var arguments []argument
	for _, v := range values {
		arguments = append(arguments, argument{value: v})
	}
	t.ifThen(condition, func() { t.emitPanic(f, arguments...) })
}

// panicCall translates panic(e). If the kernel cannot compute the message, that is no error: the message
// is then the source text of e.
func (t *translator) panicCall(e ast.Expr) {
	var code []*tree.Stmt
	rejected := t.attempt(func() { code = t.Capture(func() { t.formattedPanic(ast.Unparen(e)) }) })
	t.Code = append(t.Code, code...)
	if rejected != nil {
		text := types.ExprString(e)
		t.emitPanic(Fault{Format: "%s"}, argument{text: &text})
	}
}

// formattedPanic translates panic(e) where e is a number, a boolean or a constant string, or a call of
// errors.New, fmt.Sprintf or fmt.Errorf with such arguments. It rejects any other e.
func (t *translator) formattedPanic(e ast.Expr) {
	format, operands := "%v", []ast.Expr{e}
	if call, ok := e.(*ast.CallExpr); ok {
		if function := typeutil.StaticCallee(t.info(), call); function != nil {
			switch function.FullName() {
			case "errors.New":
				operands = call.Args
			case "fmt.Sprintf", "fmt.Errorf":
				format, ok = t.constantString(call.Args[0])
				if !ok {
					panic(rejection{})
				}
				operands = call.Args[1:]
			}
		}
	}
	arguments := t.arguments(&ast.CallExpr{Args: operands}, nil)
	if slices.ContainsFunc(arguments, func(a argument) bool { return a.text == nil && subset.ClassOf(a.typ) != subset.Scalar }) {
		panic(rejection{})
	}
	// The run time formats plain numbers, without their String methods, so %s becomes %v. Replacing %% by
	// itself keeps %%s from changing.
	t.emitPanic(Fault{Format: strings.NewReplacer("%%", "%%", "%s", "%v").Replace(format)}, arguments...)
}

// CompactFaults removes from k.Faults the duplicates and the faults that the optimizer has ruled out,
// and renumbers the Panics to match.
func (k *Kernel) CompactFaults() {
	var kept []Fault
	for s := range k.Tree.Statements() {
		if s.Op != tree.OpPanic {
			continue
		}
		fault := k.Faults[s.Fault]
		s.Fault = slices.IndexFunc(kept, func(f Fault) bool { return reflect.DeepEqual(f, fault) })
		if s.Fault < 0 {
			s.Fault, kept = len(kept), append(kept, fault)
		}
	}
	k.Faults = kept
}
