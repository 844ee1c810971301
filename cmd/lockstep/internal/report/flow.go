package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/cmd/lockstep/internal/report/diagram"
	"github.com/lockstep/lockstep/qnet"
)

// A flow is a network as a graph. Its first nodes are the classes, then come the
// stations, and then the choices of the shortest queue.
type flow struct {
	qnet.Network
	visitors []int          // by node: how many classes come there
	stations map[string]int // their nodes
	choices  map[string]int // their nodes, by the stations to choose from
	links    []*link
	index    map[[2]int]*link
}

// A link is the way from one node to another, or to diagram.Outside.
type link struct {
	from, to int
	shares   []share // none from a choice, where the queues decide
	likely   float64 // the highest probability
}

type share struct {
	class int
	p     float64
}

func newFlow(n qnet.Network) *flow {
	f := &flow{
		Network: n, visitors: make([]int, len(n.Classes)+len(n.Stations)),
		stations: map[string]int{}, choices: map[string]int{}, index: map[[2]int]*link{},
	}
	for i, s := range n.Stations {
		f.stations[s.Name] = len(n.Classes) + i
	}
	for i, c := range n.Classes {
		f.follow(i, i, c.Enter)
		visits := map[string]bool{}
		visit(c, c.Enter, visits)
		for _, s := range n.Stations {
			if visits[s.Name] {
				f.follow(i, f.stations[s.Name], c.Route[s.Name])
			}
		}
	}
	return f
}

// visit marks the stations that a class can reach by a route.
func visit(c qnet.Class, route qnet.Route, visits map[string]bool) {
	for _, b := range route {
		for _, name := range b.To {
			if b.P > 0 && !visits[name] {
				visits[name] = true
				visit(c, c.Route[name], visits)
			}
		}
	}
}

func (f *flow) isStation(node int) bool {
	return node >= len(f.Classes) && node < len(f.Classes)+len(f.Stations)
}

func (f *flow) isChoice(node int) bool { return node >= len(f.Classes)+len(f.Stations) }

func (f *flow) follow(class, from int, route qnet.Route) {
	f.visitors[from]++
	for _, b := range route {
		if b.P > 0 {
			f.join(from, f.target(b.To)).add(class, b.P)
		}
	}
	switch p := leaving(route); {
	case p > 0 && f.Classes[class].Population > 0:
		f.join(from, class).add(class, p)
	case p > 0:
		f.join(from, diagram.Outside).add(class, p)
	}
}

func (f *flow) target(names []string) int {
	if len(names) == 1 {
		return f.stations[names[0]]
	}
	key := strings.Join(slices.Sorted(slices.Values(names)), "\x00")
	if _, known := f.choices[key]; !known {
		f.choices[key], f.visitors = len(f.visitors), append(f.visitors, 0)
		for _, name := range names {
			f.join(f.choices[key], f.stations[name]).likely = 1 / float64(len(names))
		}
	}
	return f.choices[key]
}

func (f *flow) join(from, to int) *link {
	key := [2]int{from, to}
	if f.index[key] == nil {
		f.index[key] = &link{from: from, to: to}
		f.links = append(f.links, f.index[key])
	}
	return f.index[key]
}

func (l *link) add(class int, p float64) {
	if n := len(l.shares); n == 0 || l.shares[n-1].class != class {
		l.shares = append(l.shares, share{class: class})
	}
	last := &l.shares[len(l.shares)-1]
	last.p += p
	l.likely = max(l.likely, last.p)
}

// Beyond these a drawing is a tangle.
const (
	mostNodes      = 320
	mostExtraLinks = 40 // besides the one by which each node is reached, loops and ways out
)

// prune returns what to draw: the nodes nearest to where customers enter, the link by
// which each is first reached, and the likeliest of the others.
func (f *flow) prune() (nodes []int, links []*link) {
	sorted := slices.SortedStableFunc(slices.Values(f.links), func(a, b *link) int { return cmp.Compare(b.likely, a.likely) })
	from := make([][]*link, len(f.visitors))
	for _, l := range sorted {
		from[l.from] = append(from[l.from], l)
	}
	drawn, taken := map[int]bool{diagram.Outside: true}, map[*link]bool{}
	reach := func(node int) bool {
		fresh := !drawn[node] && len(nodes) < mostNodes
		if fresh {
			nodes, drawn[node] = append(nodes, node), true
		}
		return fresh
	}
	for class := range f.Classes {
		reach(class)
	}
	for pending := slices.Clone(nodes); len(pending) > 0; pending = pending[1:] {
		for _, l := range from[pending[0]] {
			if reach(l.to) {
				links, taken[l], pending = append(links, l), true, append(pending, l.to)
			}
		}
	}
	for _, s := range f.Stations { // that nobody reaches
		reach(f.stations[s.Name])
	}
	extra := 0
	for _, l := range sorted {
		free := l.to == l.from || l.to == diagram.Outside || l.from < len(f.Classes) && len(from[l.from]) == 1
		if taken[l] || !drawn[l.from] || !drawn[l.to] || !free && extra == mostExtraLinks {
			continue
		}
		if links = append(links, l); !free {
			extra++
		}
	}
	slices.Sort(nodes)
	return nodes, links
}
