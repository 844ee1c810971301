package modelfile

import (
	"slices"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// route reads a route in any of its forms: a station's name, a table of probabilities, one branch, or a
// list of branches.
func (r *reader) route(f field) qnet.Route {
	switch {
	case f.Kind == tree.Text:
		return qnet.To(r.station(f))
	case f.Kind == tree.List && len(f.Items) > 0 && f.Items[0].Kind == tree.Table:
		return each(f, "", func(item field) qnet.Branch { return r.branch(item, len(f.Items) == 1) })
	}
	f.require(f.Kind == tree.Table, `a station's name in quotes, { a = 0.5, b = 0.5 }, { shortest = ["a", "b"] } or [{ p = 0.5, to = "a" }]`)
	if key := r.branchKeyword(f.Node); key != "" {
		for i, other := range f.Keys {
			if _, isStation := r.stationNames.index[other]; isStation && !slices.Contains(branchKeys, canonical(other)) {
				f.failf(f.Items[i], `%s has the station %s beside it; use a list of branches, as in [{ p = 0.3, shortest = ["a", "b"] }, { p = 0.2, to = "c", class = "d" }]`,
					key, nearest.Quote(other))
			}
		}
		return qnet.Route{r.branch(f, true)}
	}
	var route qnet.Route
	for i, key := range f.Keys {
		value := f.child(key, f.Items[i])
		if _, isStation := r.stationNames.index[key]; !isStation && value.Kind == tree.List {
			f.failf(value.Node, "unknown key %s; %s", nearest.Quote(key), nearest.Hint(key, []string{"shortest"}))
		}
		r.stationNames.find(f, value.Node, key) // fails if there is no such station
		route = append(route, qnet.Branch{P: value.probability(), To: []string{key}})
	}
	return route
}

// branchKeyword returns a key which shows that a table is one branch, or "" if the table gives stations
// their probabilities. A station may be named like a keyword, but its value is then a number.
func (r *reader) branchKeyword(table *tree.Node) string {
	for i, key := range table.Keys {
		_, isStation := r.stationNames.index[key]
		if slices.Contains(branchKeys, canonical(key)) && canonical(key) != "p" && (!isStation || table.Items[i].Kind != tree.Number) {
			return key
		}
	}
	return ""
}

// branch reads one branch. If it is alone in its route, its probability is 1 by default.
func (r *reader) branch(f field, alone bool) qnet.Branch {
	t := f.record(branchKeys...)
	to, shortest := t.either("to", "shortest")
	b := qnet.Branch{P: 1}
	if !alone || t.get("p").given() {
		b.P = t.required("p", "0.5").probability()
	}
	if to.given() {
		b.To = []string{r.station(to)}
	} else {
		b.To = r.shortest(shortest)
	}
	if f := t.get("ties"); f.given() {
		if to.given() {
			t.failf(f.Node, "ties goes with shortest, and not with to; remove it")
		}
		b.RandomTies = f.keyword("first", "random") == 1
	}
	if f := t.get("class"); f.given() {
		b.Class = f.text("a class's name in quotes")
		r.classNames.find(f, f.Node, b.Class) // fails if there is no such class
	}
	return b
}

// shortest reads the list of the stations among which a customer chooses the shortest line.
func (r *reader) shortest(f field) []string { return each(f, `["a", "b"]`, r.station) }

// station reads the name of a station.
func (r *reader) station(f field) string {
	name := f.text("a station's name in quotes")
	r.stationNames.find(f, f.Node, name) // fails if there is no such station
	return name
}

func (f field) probability() float64 { return f.number(0, 1, "a probability from 0 to 1") }

// eachBranch calls visit for each branch of each of a class's routes, in no fixed order.
func eachBranch(c *qnet.Class, visit func(qnet.Branch)) {
	for _, b := range c.Enter {
		visit(b)
	}
	for _, routes := range []map[string]qnet.Route{c.Route, c.OnLoss, c.OnBaulk, c.OnRenege} {
		for _, route := range routes {
			for _, b := range route {
				visit(b)
			}
		}
	}
}
