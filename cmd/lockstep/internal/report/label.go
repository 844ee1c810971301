package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/report/diagram"
	"github.com/lockstep/lockstep/internal/text/columns"
)

const (
	maxLabelLines       = 4
	maxLabelNameColumns = 16
)

// label returns the label of a link. If all classes that could take the link do so in the same way and with
// the same probability, it shows that once, and leaves out a probability of 1. Otherwise it has a line for
// each class.
func (rg *routeGraph) label(l *link) card {
	c := card{class: "label", padding: 2}
	alike := true
	for _, shares := range byWay(l.shares) {
		first := shares[0]
		if len(shares) == rg.visitors[l.from] && !slices.ContainsFunc(shares, func(s share) bool { return s.p != first.p }) {
			if text := shareText(first, first.p <= 1-roundingTolerance); text != "" {
				c.lines = append(c.lines, text)
			} else if len(shares) < len(l.shares) {
				c.lines = append(c.lines, "if served")
			} else if l.initial > 0 {
				c.lines = append(c.lines, "arrivals")
			}
			continue
		}
		alike = false
		for _, s := range shares {
			c.lines = append(c.lines, columns.Clip(rg.Classes[s.class].Name, maxLabelNameColumns)+" "+shareText(s, true))
		}
	}
	if l.initial > 0 {
		c.lines = append(c.lines, withCommas(l.initial)+" at time 0")
	}
	if n := len(c.lines); n > maxLabelLines {
		c.lines = append(c.lines[:maxLabelLines-1], fmt.Sprintf("and %d more", n-maxLabelLines+1))
	}
	switch {
	case l.to == diagram.Outside && alike:
		c.class, c.padding, c.lines = "exit", 4, []string{strings.Join(append(c.lines, "leave"), " ")}
	case l.to == diagram.Outside:
		c.class, c.padding, c.lines = "exit", 4, slices.Insert(c.lines, 0, "leave")
	case l.to < len(rg.Classes):
		c.lines = append(c.lines, "start again")
	}
	return c
}

// byWay groups the shares that have the same cause and lead to the same change of class.
func byWay(shares []share) (groups [][]share) {
	for _, s := range shares {
		i := slices.IndexFunc(groups, func(g []share) bool { return g[0].cause == s.cause && g[0].becomes == s.becomes })
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], s)
	}
	return groups
}

// shareText describes a share, as in "30% if turned away as retry".
func shareText(s share, withProbability bool) string {
	var words []string
	if withProbability {
		words = append(words, percent(s.p))
	}
	if s.cause != "" {
		words = append(words, s.cause)
	}
	if s.becomes != "" {
		words = append(words, "as "+columns.Clip(s.becomes, maxLabelNameColumns))
	}
	return strings.Join(words, " ")
}
