package circuit

import (
	"fmt"

	"github.com/lockstep/lockstep/parallel"
)

const clockID parallel.ID = 0

// A netlist lists the components of a circuit by their process IDs. An ID also stands for the wire
// that the component drives.
type netlist struct {
	components  []component
	accumulator []*flipFlop // from the lowest bit
}

// A component is a gate, a flip-flop, an input or the clock.
type component struct {
	kind    string
	process parallel.Process[Level]
	*output
	propagationDelay int // how long after a tick the component's wire may still change
}

// buildNetlist lays out the multiplier like a long multiplication. Each column holds the bits of
// one weight. Adders reduce them to one bit, and pass their carries to the next column. The clock's
// period is the delay of the longest path.
func (c Multiplier) buildNetlist() *netlist {
	if err := c.Err(); err != nil {
		panic("circuit: " + err.Error())
	}
	n, width := new(netlist), 2*c.Bits
	k := &clock{ticks: c.Cycles + 1} // the extra tick stores the last product
	n.add("clock", k, &k.output)
	var inputs, stored []parallel.ID
	for i := range width {
		in := &input{stream: c.stream(i)}
		inputs = append(inputs, n.add("input", in, &in.output, clockID))
	}
	for range width {
		f := new(flipFlop)
		n.accumulator = append(n.accumulator, f)
		stored = append(stored, n.add("flip-flop", f, &f.output, clockID))
	}

	a, b := inputs[:c.Bits], inputs[c.Bits:]
	var carries []parallel.ID
	for weight, flipFlop := range stored {
		column := []parallel.ID{flipFlop}
		for i := max(0, weight-c.Bits+1); i <= min(weight, c.Bits-1); i++ {
			column = append(column, n.gate(and, a[i], b[weight-i]))
		}
		var sum parallel.ID
		sum, carries = n.reduce(append(column, carries...), weight < width-1)
		n.components[sum].readers = append(n.components[sum].readers, flipFlop) // the sum is the flip-flop's data input
		k.period = max(k.period, float64(n.components[sum].propagationDelay))
	}
	return n
}

// reduce builds full and half adders that sum the wires of a column. It returns the wire of the sum
// and, if withCarries is set, the wires of the carries. Each adder's sum goes to the back of the
// column, so the adders form a tree and not a chain.
func (n *netlist) reduce(column []parallel.ID, withCarries bool) (sum parallel.ID, carries []parallel.ID) {
	for len(column) > 1 {
		terms := column[:min(3, len(column))]
		half := n.gate(xor, terms[0], terms[1])
		sum := half
		if len(terms) == 3 {
			sum = n.gate(xor, half, terms[2])
		}
		if withCarries {
			carry := n.gate(and, terms[0], terms[1])
			if len(terms) == 3 {
				carry = n.gate(or, carry, n.gate(and, half, terms[2]))
			}
			carries = append(carries, carry)
		}
		column = append(column[len(terms):], sum)
	}
	return column[0], carries
}

// gate adds a gate whose inputs are the wires a and b, and returns its output wire.
func (n *netlist) gate(l logic, a, b parallel.ID) parallel.ID {
	g := &gate{logic: l, sourceOfA: a}
	return n.add(l.name, g, &g.output, a, b)
}

// add appends a component, and returns its ID. sources are the wires that it reads, which get it as
// a reader, and out is the process's own output.
func (n *netlist) add(kind string, process parallel.Process[Level], out *output, sources ...parallel.ID) parallel.ID {
	id, latest := parallel.ID(len(n.components)), 0
	for _, source := range sources {
		n.components[source].readers = append(n.components[source].readers, id)
		latest = max(latest, n.components[source].propagationDelay)
	}
	n.components = append(n.components, component{kind, process, out, latest + delay})
	return id
}

func (n *netlist) addTo(m *parallel.Model[Level]) {
	for i, p := range n.components {
		id := m.Add(fmt.Sprint(p.kind, " ", i), p.process)
		for _, reader := range p.readers {
			m.Connect(id, reader)
		}
	}
}
