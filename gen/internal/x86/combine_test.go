package x86_test

import (
	"regexp"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/x86"
)

func TestAVX512MasksTheOperationItself(t *testing.T) {
	type operands struct {
		b    *ir.Builder
		m    ir.Mask
		x, y ir.Floats
	}
	for want, result := range map[string]func(operands) ir.Floats{
		`VMULPD \d+\(..\), Z\d+, K\d, Z`:       func(o operands) ir.Floats { return ir.Select(o.m, o.x.Mul(o.y), o.x) },
		`VADDPD.BCST.Z z<>`:                    func(o operands) ir.Floats { return ir.Select(o.m, o.x.Sqrt().Add(o.b.Floats(2)), o.b.Floats(0)) },
		`VMOVUPD.Z \d+\(..\), K`:               func(o operands) ir.Floats { return ir.Select(o.m, o.y, o.b.Floats(0)) },
		`VCMPPD \$21, \d+\(..\), Z\d+, K\d, K`: func(o operands) ir.Floats { return ir.Select(o.m.AndNot(o.x.Less(o.y)), o.x, o.b.Floats(0)) },
	} {
		f := ir.Build("Masked", x86.AVX512, func(b *ir.Builder) {
			words := b.Array(24).First()
			words.Set(result(operands{b, words.Int().Mask(), words.Plus(8).Floats(), words.Plus(16).Floats()}))
		})
		section := x86.NewSection(x86.AVX512)
		if err := section.Add("masked", "frame", f); err != nil {
			t.Fatal(err)
		}
		if text := section.Bytes(); !regexp.MustCompile(want).Match(text) || regexp.MustCompile(`BLEND|KAND|VMOVAPD`).Match(text) {
			t.Errorf("want %s and no other selection in\n%s", want, text)
		}
	}
}
