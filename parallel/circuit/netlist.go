package circuit

import (
	"fmt"

	"github.com/lockstep/lockstep/parallel"
)

const clockID parallel.ID = 0

// A netlist is the parts of a circuit, by their IDs. An ID also stands for the wire that
// the part drives.
type netlist struct {
	parts       []part
	accumulator []*flipFlop // from the lowest bit
}

type part struct {
	kind    string
	process parallel.Process[Level]
	*output
	settles int // how long after a tick its wire may still change
}

// wire lays out the multiplier as one does a long multiplication: each column has the bits
// of one weight, which adders reduce to one, with carries to the next column.
func (c Multiplier) wire() *netlist {
	if err := c.Err(); err != nil {
		panic("circuit: " + err.Error())
	}
	n, width := new(netlist), 2*c.Bits
	k := &clock{ticks: c.Cycles + 1} // the last stores the last product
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
		n.parts[sum].readers = append(n.parts[sum].readers, flipFlop)
		k.period = max(k.period, float64(n.parts[sum].settles))
	}
	return n
}

// reduce adds up a column. A sum goes to its back, which makes the adders a tree.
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

func (n *netlist) gate(l logic, a, b parallel.ID) parallel.ID {
	g := &gate{logic: l, sourceOfA: a}
	return n.add(l.name, g, &g.output, a, b)
}

func (n *netlist) add(kind string, process parallel.Process[Level], out *output, sources ...parallel.ID) parallel.ID {
	id, latest := parallel.ID(len(n.parts)), 0
	for _, source := range sources {
		n.parts[source].readers = append(n.parts[source].readers, id)
		latest = max(latest, n.parts[source].settles)
	}
	n.parts = append(n.parts, part{kind, process, out, latest + delay})
	return id
}

func (n *netlist) addTo(m *parallel.Model[Level]) {
	for i, p := range n.parts {
		id := m.Add(fmt.Sprint(p.kind, " ", i), p.process)
		for _, reader := range p.readers {
			m.Connect(id, reader)
		}
	}
}
