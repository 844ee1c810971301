package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/sim"
)

// A table has columns of text, headed by Words, and then columns of estimates, headed by Measures.
type table struct {
	Title, Note string
	Words       []string
	Measures    []heading
	Rows        []row
}

// Headings returns the headings of the text columns, each split where a line may break.
func (t table) Headings() (all [][]string) {
	for _, words := range t.Words {
		all = append(all, strings.SplitAfter(words, "."))
	}
	return all
}

type heading struct{ Title, Detail string }

type row struct {
	Words  []string
	Values []value
	Joined bool // the row has the same subject as the row above
}

const (
	maxTableRows      = 400
	maxTableScenarios = 50
	maxTableMeasures  = 12
)

// tables returns the section that lists all estimates.
func (d *data) tables() section {
	s := section{ID: "tables", Title: "Tables", Notes: []string{
		fmt.Sprintf("Each cell is an estimate, ± the half-width of its %s confidence interval. "+
			"A dash means that there is no value. Where only some replications had one, n says how many.", d.confidence()),
		d.basis(),
		"“Never seen” comes with an upper bound on the chance that a replication sees it. An interval that is “seen in only” a few replications cannot be trusted. " +
			"A count or share that is a plain 0 is impossible in this network.",
	}}
	scenarios := evenlySpaced(len(d.results), maxTableScenarios)
	if len(scenarios) < len(d.results) {
		s.Notes = append(s.Notes, fmt.Sprintf("The tables have %d of the %s scenarios, evenly spaced. The output of --csv has all.", len(scenarios), withCommas(len(d.results))))
	}
	for _, kind := range []struct{ name, plural, by, chosen string }{
		{class, "classes", "sojourn", "that stay longest"},
		{station, "stations", "queue", "with the longest queues"},
		{name: network},
	} {
		all := d.ofKind(kind.name)
		subjects := d.highest(all, kind.by, maxTableRows/len(scenarios))
		if len(subjects) < len(all) {
			s.Notes = append(s.Notes, fmt.Sprintf("Of the %s %s, the tables have the %d %s. The output of --csv has all.", withCommas(len(all)), kind.plural, len(subjects), kind.chosen))
		}
		for measures := measuresOf(subjects...); len(measures) > 0; {
			n := 1
			for n < min(len(measures), maxTableMeasures) && measures[n].table == measures[0].table {
				n++
			}
			s.Tables, measures = append(s.Tables, d.table(subjects, scenarios, measures[:n])), measures[n:]
		}
	}
	return s
}

func (d *data) table(subjects []*subject, scenarios []int, measures []measure) table {
	t := table{Title: measures[0].table, Words: append([]string{subjects[0].title()[:len(subjects[0].kind)]}, d.keys()...)}
	for _, m := range measures {
		t.Measures = append(t.Measures, heading{m.title, m.detail})
	}
	for _, s := range subjects {
		for _, i := range scenarios {
			r := row{Words: slices.Insert(d.values(i), 0, s.name), Joined: i > 0}
			for j, value := range r.Words[1:] {
				r.Words[j+1] = columns.Clip(value, maxNameColumns)
			}
			if r.Joined {
				r.Words[0] = ""
			}
			for _, m := range measures {
				r.Values = append(r.Values, cell(d.results[i], d.estimate(i, s.metric(m.key))))
			}
			t.Rows = append(t.Rows, r)
		}
	}
	return t
}

func cell(r *sim.Result, e estimate) value {
	v, all := valueOf(e), r.Replications
	if r.Antithetic {
		all /= 2
	}
	if e.n > 0 && e.n < all {
		v.N = withCommas(e.n)
	}
	return v
}
