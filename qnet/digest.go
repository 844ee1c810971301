package qnet

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/lockstep/lockstep/random"
)

// digest returns the hash of a text that holds everything in the network that affects its results. (Package
// sim records the run's options itself.) Result files store the hash, and a run resumes from a file only if the hashes agree. So a field that is added
// to Network later may add to the text only when it is set, or older files would no longer match.
func (g *graph) digest(horizon float64) string {
	text := fmt.Appendf(nil, "qnet 1\nday %x\npercentiles %x\n", g.Day, g.percentiles())
	if g.Drain { // package sim then gets no horizon (see drain.go), so the result file would not record it
		text = fmt.Appendf(text, "drain %x\n", horizon)
	}
	addValues := func(key string, d random.Distribution, sequence []float64) {
		if sequence != nil { // d is then only its stand-in
			text = fmt.Appendf(text, "%s sequence %x\n", key, hashOf(sequence))
		} else if isSet(d) {
			text, _ = d.AppendBinary(fmt.Appendf(text, "%s ", key)) // a valid distribution gives no error
			text = append(text, '\n')
		}
	}
	addRoute := func(key string, r Route) {
		for _, b := range r.taken() {
			text = fmt.Appendf(text, "%s %x %+q\n", key, b.P, b.To)
			if b.RandomTies {
				text = append(text, "random ties\n"...)
			}
			if b.Class != "" {
				text = fmt.Appendf(text, "as %+q\n", b.Class)
			}
		}
	}
	for _, s := range g.Stations {
		text = fmt.Appendf(text, "station %+q %d %d %d %t %d %x\n", s.Name, s.Servers, s.Staffing, s.Capacity, s.Blocks, s.Preempt, s.WaitTarget)
		if s.Discipline != FIFO || s.ShiftEnd != NoPreemption || s.ByClass || s.NumberUpTo > 0 {
			text = fmt.Appendf(text, "rules %d %d %t %d\n", s.Discipline, s.ShiftEnd, s.ByClass, s.NumberUpTo)
		}
	}
	for i, c := range g.Classes {
		text = fmt.Appendf(text, "class %+q %d %d %x\n", c.Name, c.Priority, c.Population, c.Pace)
		addValues("arrivals", c.Arrivals, c.Sequences.Arrivals)
		if c.Sequences.RepeatArrivals {
			text = append(text, "repeat\n"...)
		}
		addValues("batch", c.Batch, c.Sequences.Batch)
		addRoute("enter", c.Enter)
		for at, s := range g.Stations {
			if g.reached[i][at] {
				text = fmt.Appendf(text, "at %+q\n", s.Name)
				addValues("service", c.Service[s.Name], c.Sequences.Service[s.Name])
				addValues("patience", c.Patience[s.Name], c.Sequences.Patience[s.Name])
				for _, table := range c.routeTables() {
					addRoute(table.key, table.routes[s.Name])
				}
				if baulk := c.Baulk[s.Name]; baulk != nil {
					text = fmt.Appendf(text, "baulk %x\n", hashOf(baulk))
				}
				if initial := c.Initial[s.Name]; initial > 0 {
					text = fmt.Appendf(text, "initial %d\n", initial)
				}
			}
		}
	}
	sum := sha256.Sum256(text)
	return hex.EncodeToString(sum[:])
}

// hashOf returns the hash of a list, which may be too long to write out in the digest's text.
func hashOf(values []float64) []byte {
	hash := sha256.New()
	for chunk := range slices.Chunk(values, 512) { // binary.Write copies what it is given
		_ = binary.Write(hash, binary.LittleEndian, chunk) // writing to a hash never fails
	}
	return hash.Sum(nil)
}
