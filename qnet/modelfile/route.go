package modelfile

import (
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// route reads a route in any of its forms: a station's name, a table of probabilities, a table with
// the keyword shortest, or a list of branches.
func (r *reader) route(f field) qnet.Route {
	switch {
	case f.Kind == tree.Text:
		return qnet.To(r.station(f))
	case f.Kind == tree.List && len(f.Items) > 0 && f.Items[0].Kind == tree.Table:
		return each(f, "", r.branch)
	}
	f.require(f.Kind == tree.Table, `a station's name in quotes, { a = 0.5, b = 0.5 }, { shortest = ["a", "b"] } or [{ p = 0.5, to = "a" }]`)
	var route qnet.Route
	for i, key := range f.Keys {
		value := f.child(key, f.Items[i])
		_, isStation := r.stationNames.index[key]
		switch isKeyword := strings.ToLower(key) == "shortest"; {
		case isKeyword && value.Kind == tree.List && len(f.Keys) > 1:
			f.failf(value.Node, `shortest has other keys beside it; use a list, as in [{ p = 0.3, shortest = ["a", "b"] }, { p = 0.2, to = "c" }]`)
		case isKeyword && (value.Kind == tree.List || !isStation):
			return qnet.To(r.shortest(value)...)
		case value.Kind == tree.List && !isStation:
			f.failf(value.Node, "unknown key %s; %s", nearest.Quote(key), nearest.Hint(key, []string{"shortest"}))
		case !isStation && keywordValue(f.Node, "to") != nil:
			f.failf(value.Node, `a branch belongs in a list; put brackets around it, as in [{ p = 0.2, to = "c" }]`)
		}
		r.stationNames.find(f, value.Node, key) // fails if there is no such station
		route = append(route, qnet.Branch{P: value.probability(), To: []string{key}})
	}
	return route
}

func (r *reader) branch(f field) qnet.Branch {
	t := f.record("p", "to", "shortest")
	to, shortest := t.either("to", "shortest")
	p := t.required("p", "0.5").probability()
	if to.given() {
		return qnet.Branch{P: p, To: []string{r.station(to)}}
	}
	return qnet.Branch{P: p, To: r.shortest(shortest)}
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
