package ir_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/purego"
)

// A kernel's source declares its frame as it goes.
func Example() {
	f := ir.Build("Raise", purego.Target, func(b *ir.Builder) {
		x := b.Slice("X", ir.Uint64s, "a word a lane").At(b.Int(0))
		x.Set(x.Ints().Max(b.IntsParam("Floor", "what smaller words become")))
	})
	for _, field := range f.Frame.Fields {
		fmt.Println(field.Name, field.GoType())
	}
	// Output:
	// Resume int64
	// Exit exit.Reason
	// Shift int64
	// X []uint64
	// Floor int64
}

func TestMisuse(t *testing.T) {
	for want, body := range map[string]func(*ir.Builder){
		"assignment to a constant": func(b *ir.Builder) { ir.Set(b.Int(1), b.Int(2)) },
		"shift count":              func(b *ir.Builder) { b.Iota().Shl(64) },
		"need a slice of words":    func(b *ir.Builder) { b.Array(8).Gather(b.AllLanes(), b.Iota()) },
		"unsupported access to ID": func(b *ir.Builder) { b.Slice("ID", ir.Uint32s, "").At(b.Int(0)).Floats() },
		"comparison of scalars":    func(b *ir.Builder) { ir.Choose(b.AllLanes().Any(), b.Int(0), b.Int(1)) },
		"not defined":              func(b *ir.Builder) { b.Call(b.NewRoutine()) },
		"defined twice":            func(b *ir.Builder) { b.Define(b.Routine(func() {}), func() {}) },
		"must ascend":              func(b *ir.Builder) { b.Slice("Heap", ir.Heap, "").GatherWords(b.AllLanes(), b.Iota(), []int{1, 1}) },
		"calls itself": func(b *ir.Builder) {
			r := b.NewRoutine()
			b.Define(r, func() { b.Call(b.Routine(func() { b.Call(r) })) })
			b.Call(r)
		},
		"straight-line": func(b *ir.Builder) { b.Interleave(2, func(int) { b.If(b.Int(1).NonZero(), func() {}) }) },
	} {
		t.Run(want, func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got the panic %q", got)
				}
			}()
			ir.Build("Bad", purego.Target, body)
		})
	}
}

func TestAllLanesLeavesNoMask(t *testing.T) {
	f := ir.Build("Copy", ir.Target{Width: 4}, func(b *ir.Builder) {
		all, x := b.AllLanes(), b.Slice("X", ir.Uint64s, "").At(b.Int(0))
		ir.Merge(x.Plus(4), all, ir.Select(all, x.Only(all).Ints(), b.Ints(0)))
	})
	if i := slices.IndexFunc(f.Code, func(in ir.Instr) bool { return in.Mask != 0 }); i >= 0 {
		t.Errorf("instruction %d is masked: %+v", i, f.Code[i])
	}
}
