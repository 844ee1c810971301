package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/columns"
	"github.com/lockstep/lockstep/sim"
)

// A table has columns of text, headed by TextHeadings, and then columns of estimates, headed by Measures.
type table struct {
	Title, Note  string
	TextHeadings []string
	Measures     []heading
	Rows         []row
}

// SplitHeadings returns the headings of the text columns, each split where a line may break.
func (t table) SplitHeadings() (all [][]string) {
	for _, title := range t.TextHeadings {
		all = append(all, strings.SplitAfter(title, "."))
	}
	return all
}

type heading struct{ Title, Detail string }

type row struct {
	Texts  []string // the cells of the text columns
	Values []value  // the cells of the columns of estimates
	Joined bool     // the row has the same subject as the row above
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
		"“Never seen” comes with an upper bound on the chance that a replication sees the event. An interval that is “seen in only” a few replications cannot be trusted. " +
			"If a count or share is a plain 0, its event cannot happen in this network.",
	}}
	scenarios := evenlySpaced(len(d.results), maxTableScenarios)
	if len(scenarios) < len(d.results) {
		s.Notes = append(s.Notes, fmt.Sprintf("The tables have %d of the %s scenarios, evenly spaced. The output of --csv has all.", len(scenarios), withCommas(len(d.results))))
	}
	for _, kind := range []struct{ name, plural, rankBy, chosenText string }{
		{class, "classes", "sojourn", "that stay longest"},
		{station, "stations", "queue", "with the longest queues"},
		{visit, "classes at stations", "wait", "with the longest waits"},
		{name: network},
	} {
		all := d.ofKind(kind.name)
		subjects := d.highest(all, kind.rankBy, maxTableRows/len(scenarios))
		if len(subjects) < len(all) {
			s.Notes = append(s.Notes, fmt.Sprintf("Of the %s %s, the tables have the %d %s. The output of --csv has all.", withCommas(len(all)), kind.plural, len(subjects), kind.chosenText))
		}
		// Consecutive measures with the same table title share a table.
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

// table returns a table with a row for each subject in each scenario, and a column for each measure. Its
// text columns are the subject's name and the factors' values.
func (d *data) table(subjects []*subject, scenarios []int, measures []measure) table {
	t := table{Title: measures[0].table, TextHeadings: append([]string{subjects[0].kindTitle()}, d.keys()...)}
	for _, m := range measures {
		t.Measures = append(t.Measures, heading{m.title, m.detail})
	}
	for _, s := range subjects {
		for _, i := range scenarios {
			r := row{Texts: slices.Insert(d.values(i), 0, s.name), Joined: i > 0}
			for j, value := range r.Texts[1:] {
				r.Texts[j+1] = columns.Clip(value, maxNameColumns)
			}
			if r.Joined {
				r.Texts[0] = ""
			}
			for _, m := range measures {
				r.Values = append(r.Values, cell(d.results[i], d.estimate(i, s.metric(m.key))))
			}
			t.Rows = append(t.Rows, r)
		}
	}
	return t
}

// cell returns the text of an estimate of r. It adds the number of replications, or antithetic pairs,
// that have a value, if some have none.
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
