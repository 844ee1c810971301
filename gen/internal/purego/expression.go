package purego

import (
	"fmt"
	"math"
	"strconv"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// Format strings for Go source. A $ marks a name that gets [File.Prefix].
var (
	relations = [...]string{
		ir.Eq: "%s == %s", ir.Ne: "%s != %s", ir.Lt: "%s < %s", ir.Ge: "%s >= %s", ir.Le: "%s <= %s", ir.Gt: "%s > %s",
		ir.Below: "$below(%s, %s)", ir.NotBelow: "!$below(%s, %s)",
	}
	binaryOps = map[ir.Op]string{
		ir.OpAdd: "%s + %s", ir.OpSub: "%s - %s", ir.OpMul: "%s * %s", ir.OpDiv: "%s / %s", ir.OpMin: "min(%s, %s)",
		ir.OpMulLow: "int64(uint32(%s)) * int64(uint32(%s))", ir.OpDivUnsigned: "int64(uint64(%s) / uint64(%s))",
		ir.OpAnd: "%s & %s", ir.OpOr: "%s | %s", ir.OpXor: "%s ^ %s", ir.OpAndNot: "%s &^ %s",
		ir.OpShl: "%s << (%s & 63)", ir.OpShr: "int64(uint64(%s) >> (%s & 63))", ir.OpSar: "%s >> (%s & 63)",
		ir.OpRotl: "int64($bits.RotateLeft64(uint64(%s), %s))",
	}
	unaryOps = map[ir.Op]string{
		ir.OpMaskOf: "-(%s & 1)", ir.OpNot: "^%s", ir.OpClearLowest: "%s & (%[1]s - 1)",
		ir.OpTrailingZeros: "int64($bits.TrailingZeros64(uint64(%s)))",
		ir.OpSqrt:          "$math.Sqrt(%s)", ir.OpToFloat: "float64(%s)", ir.OpToInt: "int64(%s)",
	}
	roundings = [...]string{ir.ToEven: "RoundToEven", ir.Down: "Floor", ir.Up: "Ceil", ir.ToZero: "Trunc"}
)

// expression returns the Go expression for an instruction's result, or "" if the operation is not
// supported.
func (e *emitter) expression(in *ir.Instr) string {
	a, t := e.name(in.A), e.typeOf(in.Dst)
	if format, ok := binaryOps[in.Op]; ok {
		// The conversion rounds the result, which keeps the compiler from using a fused
		// multiply-add.
		if (in.Op == ir.OpMul || in.Op == ir.OpDiv) && t == "float64" {
			format = "float64(" + format + ")"
		}
		return fmt.Sprintf(format, a, e.operandB(in))
	}
	if format, ok := unaryOps[in.Op]; ok {
		return fmt.Sprintf(format, a)
	}
	switch in.Op {
	case ir.OpBase:
		return "k." + in.Field.Name
	case ir.OpLen:
		return "int64(len(k." + in.Field.Name + "))"
	case ir.OpConst:
		return constant(in.Imm, t)
	case ir.OpIota:
		return "0"
	case ir.OpMove, ir.OpSplat, ir.OpFirst:
		return convert(a, e.typeOf(in.A), t)
	case ir.OpPermute:
		return fmt.Sprintf("int64(k.%s[%d+%s&%d])", in.Field.Name, in.Offset, a, layout.Line-1)
	case ir.OpBits:
		return e.name(in.Mask) + " & 1"
	case ir.OpRound:
		return "$math." + roundings[in.Imm] + "(" + a + ")"
	case ir.OpFMA:
		return fmt.Sprintf("$math.FMA(%s, %s, %s)", a, e.name(in.B), e.name(in.C))
	case ir.OpCompare:
		return "$truth(" + e.comparison(in) + ")"
	case ir.OpSelect:
		picked := fmt.Sprintf("$blend(%s, %s, %s)", e.name(in.Mask), convert(a, t, "int64"), convert(e.name(in.B), t, "int64"))
		return convert(picked, "int64", t)
	case ir.OpChoose:
		return fmt.Sprintf("$blend($truth(%s), %s, %s)", e.comparison(in), e.name(in.C), e.name(in.D))
	default:
		return ""
	}
}

// operandB returns the name of operand B, or the immediate that replaces it.
func (e *emitter) operandB(in *ir.Instr) string {
	if in.B == 0 {
		return strconv.FormatInt(in.Imm, 10)
	}
	return e.name(in.B)
}

func (e *emitter) comparison(in *ir.Instr) string {
	return fmt.Sprintf(relations[in.Cond], e.name(in.A), e.operandB(in))
}

// constant returns a Go expression of type goType that has the given bits.
func constant(bits int64, goType string) string {
	switch x := math.Float64frombits(uint64(bits)); {
	case goType != "float64":
		return strconv.FormatInt(bits, 10)
	case math.IsNaN(x) || math.IsInf(x, 0) || bits == math.MinInt64: // no literal gives NaN, an infinity or -0
		return fmt.Sprintf("$math.Float64frombits(%#x)", uint64(bits))
	default:
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
}

// convert returns an expression that reinterprets the bits of the expression x. from is the Go type
// of x, and to is the type wanted.
func convert(x, from, to string) string {
	switch {
	case from == to:
		return x
	case from == "float64":
		return convert("$math.Float64bits("+x+")", "uint64", to)
	case to == "float64":
		return "$math.Float64frombits(" + convert(x, from, "uint64") + ")"
	}
	return to + "(" + x + ")"
}
