package report

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/random"
)

// countText formats a number of servers.
func countText(servers int) string {
	if servers == qnet.Infinite {
		return "∞"
	}
	return withCommas(servers)
}

// serversText describes the servers of s, as in "2 to 5 servers".
func serversText(s qnet.Station) string {
	low, high := s.Servers, s.Servers
	if len(s.Staffing) > 0 {
		low, high = slices.Min(s.Staffing), slices.Max(s.Staffing)
	}
	text := counted(high, "server")
	if high == qnet.Infinite {
		text = "∞ servers"
	}
	if low < high {
		return withCommas(low) + " to " + text
	}
	return text
}

var (
	disciplineTexts = map[qnet.Discipline]string{qnet.LIFO: "last in, first out", qnet.RandomOrder: "random order", qnet.ProcessorSharing: "processor sharing"}
	preemptionTexts = map[qnet.Preemption]string{qnet.Resume: "to resume", qnet.Restart: "to restart"}
)

// ruleTexts describes the order in which s serves, and how it blocks and interrupts.
func ruleTexts(s qnet.Station) (all []string) {
	if s.Discipline != qnet.FIFO {
		all = append(all, disciplineTexts[s.Discipline])
	}
	if s.Blocks {
		all = append(all, "blocks when full")
	}
	if s.Preempt != qnet.NoPreemption {
		all = append(all, "preempts, "+preemptionTexts[s.Preempt])
	}
	if s.ShiftEnd != qnet.NoPreemption {
		all = append(all, "shifts interrupt, "+preemptionTexts[s.ShiftEnd])
	}
	return all
}

// An input gives a class its gaps, batches, service times or patience. It is a distribution, a sequence, or
// not set.
type input struct {
	distribution random.Distribution
	sequence     []float64
}

func gapsOf(c qnet.Class) input  { return input{c.Arrivals, c.Sequences.Arrivals} }
func batchOf(c qnet.Class) input { return input{c.Batch, c.Sequences.Batch} }

func serviceOf(c qnet.Class, station string) input {
	return input{c.Service[station], c.Sequences.Service[station]}
}

func patienceOf(c qnet.Class, station string) input {
	return input{c.Patience[station], c.Sequences.Patience[station]}
}

// isSet reports whether the input is given. In a valid network, only the zero Distribution has an error.
func (in input) isSet() bool { return in.sequence != nil || in.distribution.Err() == nil }

func (in input) mean() float64 {
	if in.sequence == nil {
		return in.distribution.Mean()
	}
	sum := 0.0
	for _, x := range in.sequence {
		sum += x
	}
	return sum / float64(len(in.sequence))
}

// String returns "" if the input is not set. It rounds long parameters: a file that gives a rate of 3 has a
// mean of 1/3, which would be printed with 16 digits.
func (in input) String() string {
	const maxListed = 6
	switch {
	case len(in.sequence) > maxListed:
		return fmt.Sprintf("Sequence(%s values from %s to %s)", withCommas(len(in.sequence)), significant(slices.Min(in.sequence), 5), significant(slices.Max(in.sequence), 5))
	case in.sequence != nil:
		return "Sequence(" + numberList(in.sequence, formatParameter) + ")"
	case !in.isSet():
		return ""
	}
	return longNumber.ReplaceAllStringFunc(in.distribution.String(), func(number string) string {
		x, _ := strconv.ParseFloat(number, 64)
		return significant(x, 5)
	})
}

var longNumber = regexp.MustCompile(`\d+\.\d{6,}(e[-+]\d+)?`)

// baulkText describes the probabilities of baulking, as in "50% at a line of 2, 100% at a line of 3 or more".
func baulkText(probabilities []float64) string {
	var texts []string
	for length, p := range probabilities {
		switch {
		case p == 0:
		case length == len(probabilities)-1:
			texts = append(texts, fmt.Sprintf("%s at a line of %s or more", percent(p), withCommas(length)))
		default:
			texts = append(texts, fmt.Sprintf("%s at a line of %s", percent(p), withCommas(length)))
		}
	}
	if texts == nil {
		return "never"
	}
	return joinFirst(texts, 8)
}

// routeText describes a route, as in "desk 30%, leave 70%". The argument exit is the word for taking no branch.
func routeText(route qnet.Route, exit string) string {
	var ways []string
	add := func(p float64, way string) {
		if p < 1-roundingTolerance {
			way += " " + percent(p)
		}
		ways = append(ways, way)
	}
	for _, b := range route {
		add(b.P, branchText(b))
	}
	if p := leaving(route); p > 0 {
		add(p, exit)
	}
	return joinFirst(ways, 8)
}

func branchText(b qnet.Branch) string {
	var names []string
	for _, name := range b.To {
		names = append(names, columns.Clip(name, maxBoxColumns))
	}
	words := []string{names[0]}
	if len(names) > 1 {
		words[0] = "the shortest of (" + joinFirst(names, 4) + ")"
		if b.RandomTies {
			words = append(words, "with random ties")
		}
	}
	if b.Class != "" {
		words = append(words, "as "+columns.Clip(b.Class, maxBoxColumns))
	}
	return strings.Join(words, " ")
}

// leaving returns the probability that a route leads out of the network.
func leaving(route qnet.Route) float64 {
	p := 1.0
	for _, b := range route {
		p -= b.P
	}
	if p < roundingTolerance {
		return 0
	}
	return p
}
