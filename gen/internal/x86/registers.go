package x86

import (
	"github.com/mmcloughlin/avo/reg"

	"github.com/lockstep/lockstep/gen/internal/ir"
	"github.com/lockstep/lockstep/gen/internal/regalloc"
)

// The general registers that are reserved, and never allocated to a variable.
var (
	frameReg   = reg.RDI // points to the kernel's frame
	stateReg   = reg.RBP // points to the frame's State, if that is aligned
	scratchReg = reg.RAX
)

// The scratch vector and mask registers. Vector register 4 is one of them so that it is never a
// gather's index, which QEMU 7 would take for "no index".
const (
	scratchVector0 = 4
	scratchVector1 = 15
	scratchMask    = 0 // K0 cannot mask an instruction anyway
)

// machine describes the allocatable registers to package regalloc. Once the kernel is known to have
// access groups, those exclude addressRegs.
func (e *emitter) machine() regalloc.Machine {
	m := regalloc.Machine{
		General: regalloc.Bank{
			Registers: []int{1, 2, 3, 6, 8, 9, 10, 11, 12, 13, 14, 15}, // not AX, SP, BP or DI
			Scratch:   int(scratchReg.PhysicalIndex()),
		},
		Vector: regalloc.Bank{Scratch: scratchVector0},
		Folds:  e.canFold,
	}
	if general := m.General.Registers; e.groups != nil {
		m.General.Registers = general[:len(general)-len(addressRegs)]
	}
	vectors := 16
	if e.avx512 {
		vectors, m.Mask = 32, regalloc.Bank{Registers: []int{1, 2, 3, 4, 5, 6, 7}, Scratch: scratchMask}
	}
	for r := range vectors {
		if r != scratchVector0 && r != scratchVector1 {
			m.Vector.Registers = append(m.Vector.Registers, r)
		}
	}
	return m
}

// reg returns the register of a variable.
func (e *emitter) reg(v ir.Value) reg.Register {
	switch k, r := e.f.Kinds[v], e.registers[v]; {
	case k.Scalar():
		return reg.GeneralPurpose.Lookup(reg.Index(r), reg.S64)
	case k == ir.KindMask:
		return opmask(r)
	default:
		return e.vectorReg(r)
	}
}

// vectorReg returns vector register r at the target's width.
func (e *emitter) vectorReg(r int) reg.Register {
	if e.avx512 {
		return reg.Vector.Lookup(reg.Index(r), reg.S512)
	}
	return reg.Vector.Lookup(reg.Index(r), reg.S256)
}

// temporaries returns the two scratch vector registers.
func (e *emitter) temporaries() (t0, t1 reg.Register) {
	return e.vectorReg(scratchVector0), e.vectorReg(scratchVector1)
}

func opmask(r int) reg.Register { return reg.Opmask.Lookup(reg.Index(r), reg.S64) }

// xmm, ymm and low32 return the low 128, 256 and 32 bits of a register.
func xmm(r reg.Register) reg.Register {
	return reg.Vector.Lookup(reg.ToPhysical(r).PhysicalIndex(), reg.S128)
}

func ymm(r reg.Register) reg.Register {
	return reg.Vector.Lookup(reg.ToPhysical(r).PhysicalIndex(), reg.S256)
}

func low32(r reg.Register) reg.Register {
	return reg.GeneralPurpose.Lookup(reg.ToPhysical(r).PhysicalIndex(), reg.S32)
}
