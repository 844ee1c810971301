// The driver runs the kernels that a test has generated, on every available ISA. Their initial
// memories are embedded in it, and it prints the final ones as JSON.
package main

import (
	_ "embed"
	"encoding/json"
	"log"
	"os"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/cpufeat"
	"github.com/lockstep/lockstep/internal/kernel/exit"
)

//go:embed inputs.json
var inputText []byte

type memory struct {
	Words  []uint64
	Halves []uint32
	Yields int
}

// table returns the index of Words in the heap.
func (m *memory) table() int64 { return int64(uintptr(unsafe.Pointer(&m.Words[0])) / 8) }

// finish runs a kernel to its end. At each yield it moves the frame, as Go may, to an address with
// a different alignment.
func finish[F any](isa cpufeat.ISA, m *memory, kernel func(cpufeat.ISA, *F) exit.Reason, k *F) {
	for kernel(isa, k) != exit.Done {
		m.Yields++
		moved := &make([]struct {
			_ uint64
			k F
		}, 8)[m.Yields%8].k
		*moved, *k = *k, *new(F)
		k = moved
	}
}

func main() {
	var inputs []memory
	if err := json.Unmarshal(inputText, &inputs); err != nil {
		log.Fatal(err)
	}
	outputs := map[string][]memory{}
	for _, isa := range cpufeat.Available() {
		for i, in := range inputs {
			m := memory{Words: slices.Clone(in.Words), Halves: slices.Clone(in.Halves)}
			kernels[i](isa, &m)
			outputs[isa.String()] = append(outputs[isa.String()], m)
		}
	}
	if err := json.NewEncoder(os.Stdout).Encode(outputs); err != nil {
		log.Fatal(err)
	}
}
