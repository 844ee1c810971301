package modelfile

import (
	"slices"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A change is a line of [sweep] or a --set flag. It gives a key one value, or several in turn.
type change struct {
	path   []step
	values *tree.Node // a list
	swept  bool       // false for a setting with one value
}

// A step is one part of a dotted key.
type step struct {
	key       string
	isKeyword bool     // false for the name of a station or class; a keyword is in lower case
	index     int      // only in the second step of a path: the position in the list of stations or classes
	replaces  []string // the keys that this one replaces, as rate replaces mean
}

// These maps give, for a key, the keys that it replaces, because a table cannot have both.
var (
	distributionReplacements = map[string][]string{
		"mean": {"rate", "count"}, "rate": {"mean", "count"}, "count": {"mean", "rate"},
		"file": {"samples"}, "samples": slices.Concat(columnKeys, logKeys),
		"column": slices.Concat(logKeys, []string{"days"}), "timestamps": {"column", "column_unit"},
	}
	dayReplacements = map[string][]string{"period": {"periods"}, "periods": {"period"}}
)

// newChange returns the change of a dotted key. It works out which parts of the key are keywords, and
// which are names, whose letter case matters. It does not check the keywords below the top level,
// since the reader will meet them in the changed tree.
func (r *reader) newChange(key []string, values *tree.Node, swept bool) change {
	c := change{values: values, swept: swept}
	if strings.ToLower(key[0]) == "percentiles" {
		key = append([]string{"run"}, key...)
	}
	for _, part := range key {
		c.path = append(c.path, step{key: canonical(part), isKeyword: true})
	}
	// keepName marks part i as a name, and restores its letter case.
	keepName := func(i int) {
		if i < len(key) {
			c.path[i] = step{key: key[i]}
		}
	}
	// The zero field has no name, so its messages have no prefix.
	f, last := field{}, &c.path[len(key)-1]
	switch table := c.path[0].key; table {
	case "station", "class":
		if len(key) < 3 {
			f.failf(values, "%s is not a whole key; name the %s and one of its keys, as in station.desk.servers or class.urgent.priority", tree.Key(key...), table)
		}
		keepName(1)
		c.path[1].index = map[string]names{"station": r.stationNames, "class": r.classNames}[table].find(f, values, key[1])
		switch c.path[2].key {
		case "name":
			f.failf(values, "a name cannot be set or swept; change it in its [[%s]]", table)
		case "route", "enter", "on_loss", "on_baulk", "on_renege":
			for i := 3; i < len(key); i++ {
				if _, isStation := r.stationNames.index[key[i]]; isStation || !slices.Contains(branchKeys, c.path[i].key) {
					keepName(i)
				}
			}
		case "service", "patience", "baulk", "initial":
			keepName(3)
		}
		for i := 3; i < len(key); i++ {
			if c.path[i].isKeyword && c.path[i].key == "where" {
				keepName(i + 1) // that of a column
			}
		}
		if last.isKeyword {
			last.replaces = distributionReplacements[last.key]
		}
	case "day":
		last.replaces = dayReplacements[last.key]
	case "run", "title":
		if swept && c.key() != "run.percentiles" {
			f.failf(values, "%s cannot be swept, as all scenarios share it; give it one value", c.key())
		}
	default:
		hint := nearest.Hint(key[0], []string{"station", "class", "day", "run", "percentiles", "title"})
		if slices.Contains(runKeys, table) {
			hint = `did you mean "run.` + table + `"?`
		}
		f.failf(values, "unknown key %s; %s", nearest.Quote(key[0]), hint)
	}
	return c
}

func (c change) key() string { return keyOf(c.path) }

func keyOf(path []step) string {
	parts := make([]string, len(path))
	for i, s := range path {
		parts[i] = s.key
	}
	return tree.Key(parts...)
}

// covers reports whether c sets the key of other, a key that replaces it, or a table that contains it.
func (c change) covers(other change) bool {
	if len(c.path) > len(other.path) {
		return false
	}
	for i, s := range c.path {
		if key := other.path[i].key; key != s.key && !slices.Contains(s.replaces, key) {
			return false
		}
	}
	return true
}

// An editCache maps a node and a new value for a key inside it to the changed copy of the node.
// Scenarios that agree on a station or class therefore share one node for it, which is then read only
// once.
type editCache map[[2]*tree.Node]*tree.Node

// apply returns a copy of n in which the end of path has the given value. The node n is the one at
// path[:depth], or nil if the file lacks it. Missing tables are created.
func (e editCache) apply(n *tree.Node, path []step, depth int, value *tree.Node) *tree.Node {
	if depth == len(path) {
		return value
	}
	id := [2]*tree.Node{n, value}
	if known, ok := e[id]; ok && n != nil {
		return known
	}
	changed, s := tree.Node{Place: value.Place}, path[depth]
	if n != nil {
		changed = *n
	}
	switch {
	case depth == 1 && !s.isKeyword: // n is the list of stations or classes, and s names one
		changed.Items = slices.Clone(n.Items)
		changed.Items[s.index] = e.apply(n.Items[s.index], path, depth+1, value)
	case changed.Kind != tree.Table:
		field{}.failf(value, "%s is not a table, so it has no key %s; give it a whole new value", keyOf(path[:depth]), nearest.Quote(s.key))
	default:
		e.applyInTable(&changed, path, depth, value)
	}
	if n != nil && depth > 0 {
		e[id] = &changed
	}
	return &changed
}

// applyInTable applies the change to table, which is a shallow copy. It gives the table new slices, so
// that the original stays as it is.
func (e editCache) applyInTable(table *tree.Node, path []step, depth int, value *tree.Node) {
	s, keys, items, found := path[depth], table.Keys, table.Items, false
	table.Keys, table.Items = make([]string, 0, len(keys)+1), make([]*tree.Node, 0, len(keys)+1)
	for i, key := range keys {
		item, compared := items[i], key
		if s.isKeyword {
			compared = canonical(key)
		}
		if compared == s.key {
			item, found = e.apply(item, path, depth+1, value), true
		}
		if !slices.Contains(s.replaces, compared) {
			table.Keys, table.Items = append(table.Keys, key), append(table.Items, item)
		}
	}
	if !found {
		table.Keys, table.Items = append(table.Keys, s.key), append(table.Items, e.apply(nil, path, depth+1, value))
	}
}
