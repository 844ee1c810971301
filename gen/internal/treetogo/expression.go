package treetogo

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/tree"
)

// An expression is Go source for a value.
type expression struct {
	text     string
	float    string // for an integer: a float64 expression with the same bits, or "" if that needs a conversion
	compound bool   // text needs parentheses when it is an operand
	volatile bool   // text reads memory or a mutable variable
	constant bool   // text is a numeric literal from operand, which Go treats as an untyped constant
}

// typed returns e's text, converted to the Go type of k if e is an untyped constant.
func (e expression) typed(k tree.Kind) string {
	if e.constant {
		return goTypes[k] + "(" + e.text + ")"
	}
	return e.text
}

// nonConstant returns e in a form that Go does not treat as a constant. Go's rules for constants would
// reject overflow, and would round differently.
func (e expression) nonConstant(k tree.Kind) expression {
	if e.constant {
		return expression{text: "_variable[" + goTypes[k] + "](" + e.text + ")"}
	}
	return e
}

// combine substitutes the operands for the %s verbs of format, in parentheses where needed. The result
// is compound if format has a space outside all parentheses, as a binary operation does.
func combine(format string, operands ...expression) (e expression) {
	depth := 0
	for _, c := range format {
		depth += map[rune]int{'(': 1, ')': -1}[c]
		e.compound = e.compound || c == ' ' && depth == 0
	}
	parts := strings.Split(format, "%s")
	e.text = parts[0]
	for i, x := range operands {
		before, after := parts[i], parts[i+1]
		enclosed := (strings.HasSuffix(before, "(") || strings.HasSuffix(before, ", ")) && (strings.HasPrefix(after, ")") || strings.HasPrefix(after, ","))
		if x.compound && !enclosed {
			x.text = "(" + x.text + ")"
		}
		e.text, e.volatile = e.text+x.text+after, e.volatile || x.volatile
	}
	return e
}

// operand returns the expression for v. If v is a [pendingExpression], operand removes it from w.pending, so
// the caller must use the result.
func (w *writer) operand(v tree.Var) expression {
	if i := slices.IndexFunc(w.pending, func(p pendingExpression) bool { return p.Var == v }); i >= 0 {
		e := w.pending[i].expression
		w.pending = slices.Delete(w.pending, i, i+1)
		return e
	}
	bits, constant := w.Constant(v)
	switch x := math.Float64frombits(bits); {
	case !constant:
		return expression{text: w.name(v), volatile: w.IsMutable(v)}
	case w.Kind(v) == tree.Bool:
		return expression{text: fmt.Sprint(bits != 0)}
	case w.Kind(v) == tree.Int:
		return expression{text: fmt.Sprint(int64(bits)), constant: true, compound: int64(bits) < 0}
	case math.IsNaN(x) || math.IsInf(x, 0) || bits == 1<<63: // no literal has these values
		return expression{text: fmt.Sprintf("_math.Float64frombits(%#x)", bits)}
	default:
		return expression{text: strconv.FormatFloat(x, 'g', -1, 64), constant: true, compound: x < 0}
	}
}

// operands is like operand, for a list. It separates the expressions by commas.
func (w *writer) operands(list []tree.Var) string {
	var texts []string
	for _, v := range list {
		texts = append(texts, w.operand(v).text)
	}
	return strings.Join(texts, ", ")
}

// formats holds the Go format of each operation, by the kind of its first operand. The conversions to
// float64 keep the compiler from using a fused multiply-add.
var formats = [...]map[tree.Op]string{
	tree.Int: {
		tree.OpAdd: "%s + %s", tree.OpSub: "%s - %s", tree.OpMul: "%s * %s", tree.OpDiv: "%s / %s", tree.OpRem: "%s % %s",
		tree.OpAnd: "%s & %s", tree.OpOr: "%s | %s", tree.OpXor: "%s ^ %s", tree.OpAndNot: "%s &^ %s",
		tree.OpShl: "%s << %s", tree.OpSar: "%s >> %s", tree.OpEqual: "%s == %s", tree.OpLess: "%s < %s",
		tree.OpToFloat: "float64(%s)",
	},
	tree.Float: {
		tree.OpAdd: "%s + %s", tree.OpSub: "%s - %s", tree.OpMul: "float64(%s * %s)", tree.OpDiv: "float64(%s / %s)",
		tree.OpEqual: "%s == %s", tree.OpLess: "%s < %s", tree.OpLessEqual: "%s <= %s", tree.OpNeg: "(-%s)",
		tree.OpSqrt: "_math.Sqrt(%s)", tree.OpFMA: "_math.FMA(%s, %s, %s)", tree.OpToInt: "int64(%s)", tree.OpBitcast: "int64(_math.Float64bits(%s))",
	},
	tree.Bool: {tree.OpAnd: "%s && %s", tree.OpOr: "%s || %s", tree.OpAndNot: "%s && !%s", tree.OpNot: "!%s"},
}

// unsignedFormats holds the formats of the operations whose operands must be converted to uint64.
var unsignedFormats = map[tree.Op]string{
	tree.OpDivUnsigned: "int64(%s / %s)", tree.OpRemUnsigned: "int64(%s % %s)", tree.OpShr: "int64(%s >> %s)", tree.OpBelow: "%s < %s",
	tree.OpMulLow: "int64((%s & 0xffffffff) * (%s & 0xffffffff))", tree.OpRotl: "int64(_bits.RotateLeft64(%s, int(%s)))",
	tree.OpUnsignedToFloat: "float64(%s)", tree.OpBitcast: "_math.Float64frombits(%s)",
}

// roundings holds the function of package math for each ir.Rounding.
var roundings = [...]string{"RoundToEven", "Floor", "Ceil", "Trunc"}

// compute returns the expression for the result of the pure statement s. It writes nothing, but takes the
// operands of s out of w.pending.
func (w *writer) compute(s *tree.Stmt) expression {
	switch s.Op {
	case tree.OpLoad:
		return w.word(s)
	case tree.OpParam:
		return expression{text: "k." + w.Params[s.Imm]}
	}
	var x []expression
	for v := range s.Uses() {
		x = append(x, w.operand(*v))
	}
	kind, isShift := w.Kind(s.A), tree.OpShl <= s.Op && s.Op <= tree.OpRotl
	if isShift || !slices.ContainsFunc(x, func(e expression) bool { return !e.constant }) {
		x[0] = x[0].nonConstant(kind)
	}
	if isShift && !x[1].constant {
		x[1] = combine("%s & 63", x[1])
	}
	switch {
	case s.Op == tree.OpCopy || s.Op == tree.OpFence:
		return x[0]
	case s.Op == tree.OpBitcast && x[0].float != "":
		return expression{text: x[0].float, volatile: x[0].volatile}
	case s.Op == tree.OpSelect && w.Kind(s.Dst) == tree.Bool:
		return combine("_ints(%s, _ints(%s, 1, 0), _ints(%s, 1, 0)) != 0", x...)
	case s.Op == tree.OpSelect && w.Kind(s.Dst) == tree.Int && x[1].constant && x[2].constant: // mask&(yes^no) ^ no
		yes, _ := w.Constant(s.B)
		no, _ := w.Constant(s.C)
		return combine(fmt.Sprintf("_mask(%%s)&(%d) ^ %%s", int64(yes^no)), x[0], x[2])
	case s.Op == tree.OpSelect:
		return combine([...]string{"_ints", "_floats"}[w.Kind(s.Dst)]+"(%s, %s, %s)", x...)
	case s.Op == tree.OpExtend:
		return combine(fmt.Sprintf("int64(int%d(%%s))", s.Imm), x...)
	case s.Op == tree.OpRound:
		return combine("_math."+roundings[s.Imm]+"(%s)", x...)
	case formats[kind][s.Op] == "":
		return combine(unsignedFormats[s.Op], unsigned(x)...)
	}
	e := combine(formats[kind][s.Op], x...)
	if s.Op == tree.OpBitcast {
		e.float = combine("(%s)", x...).text
	}
	return e
}

// unsigned converts the operands to uint64, in place.
func unsigned(operands []expression) []expression {
	for i, x := range operands {
		if c, err := strconv.ParseInt(x.text, 10, 64); err == nil {
			operands[i] = expression{text: fmt.Sprint(uint64(c))}
		} else {
			operands[i] = combine("uint64(%s)", x)
		}
	}
	return operands
}

// isGoMemory reports whether the access s is to Go memory, and not to a local array. The receiver is Go
// memory here, although its region's Space is Rows.
func (w *writer) isGoMemory(s *tree.Stmt) bool {
	return s.Region == w.Receiver || s.Region.Space != tree.Rows
}

// word returns an addressable expression for the word that s accesses.
func (w *writer) word(s *tree.Stmt) (e expression) {
	switch {
	case w.isGoMemory(s):
		address := w.address(s.Region, s.A, s.Imm)
		e = expression{text: "*(*int64)(" + address.text + ")", float: "*(*float64)(" + address.text + ")"}
	case s.A == 0:
		e.text = fmt.Sprintf("k.Locals[%d]", s.Imm)
	default:
		e.text = fmt.Sprintf("k.Locals[%s%+d]", combine("%s", w.operand(s.A).nonConstant(tree.Int)).text, s.Imm)
	}
	e.volatile = true
	return e
}

// address returns an unsafe.Pointer expression for word index+offset of region. An access to a SharedSlice
// has no offset.
func (w *writer) address(region *tree.Region, index tree.Var, offset int64) expression {
	base := "nil" // an index into the Heap is a byte address divided by 8
	if region == w.Receiver {
		base = "r"
	}
	if region.Space == tree.SharedSlice {
		return combine("_unsafe.Add(nil, 8*(k."+region.Name+"+%s))", w.operand(index))
	}
	if index == 0 {
		return expression{text: fmt.Sprintf("_unsafe.Add(%s, %d)", base, 8*offset)}
	}
	return combine(fmt.Sprintf("_unsafe.Add(%s, 8*%%s%+d)", base, 8*offset), w.operand(index).nonConstant(tree.Int))
}
