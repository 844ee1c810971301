package modelfile

import (
	"fmt"
	"strings"

	"github.com/lockstep/lockstep/internal/text/nearest"
	"github.com/lockstep/lockstep/qnet"
	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// A names holds the names of a file's stations, or of its classes. No setting can change them.
type names struct {
	kind  string // "station" or "class"
	list  []string
	index map[string]int // the position of each name in list
}

// readNames reads the names of all [[station]] or all [[class]] tables, and checks that there are from
// 1 to limit tables, with distinct names.
func readNames(top record, kind string, keys []string, limit int) names {
	f := top.get(kind)
	switch {
	case !f.given():
		top.failf(top.Node, `there is no %s; add one, with the lines [[%[1]s]] and name = "..."`, kind)
	case f.Kind != tree.List || len(f.Items) == 0:
		top.failf(f.Node, `start each %s with [[%[1]s]], in double brackets, and give it a line name = "..."`, kind)
	case len(f.Items) > limit:
		top.failf(f.Items[limit], "there are %d [[%s]] tables; use at most %d", len(f.Items), kind, limit)
	}
	n := names{kind: kind, index: map[string]int{}}
	for i, item := range f.Items {
		table := field{item, fmt.Sprintf("%s %d:", kind, i+1)}
		if keywordValue(item, "name") == nil {
			table.record(keys...) // reports a misspelling of "name", if that is why it is missing
		}
		nameField := record{table}.required("name", `"first"`)
		name := nameField.text("a name in quotes")
		nameField.require(strings.TrimSpace(name) != "" && len(name) <= qnet.MaxName, fmt.Sprintf("a name of 1 to %d bytes", qnet.MaxName))
		if first, taken := n.index[name]; taken {
			top.failf(nameField.Node, "the %s on line %d is named %s too; give each its own name",
				kind, f.Items[first].Line, nearest.Quote(name))
		}
		n.list, n.index[name] = append(n.list, name), i
	}
	return n
}

// find returns the index of name. If there is no such name, it fails with a message about f, placed at
// the node at.
func (n names) find(f field, at *tree.Node, name string) int {
	i, ok := n.index[name]
	if !ok {
		f.failf(at, "there is no %s %s; %s", n.kind, nearest.Quote(name), nearest.Hint(name, n.list))
	}
	return i
}

// readAll returns the result of read for each table of a list of stations or classes, whose names are n.
// It takes the result from the [memo] m for a table that has been read before.
func readAll[T any](r *reader, n names, list field, m *memo[T], read func(field) T) []T {
	all := make([]T, len(list.Items))
	for i, item := range list.Items {
		f := field{Node: item}
		if _, known := (*m)[item]; !known { // a table that is in the memo is not read again, and needs no name
			f.name = n.kind + " " + nearest.Quote(n.list[i]) + ":"
		}
		all[i] = memoized(r, m, f, read)
	}
	return all
}

// byStation reads a table whose keys are the names of stations. It reads each value with read, through
// the [memo] m.
func byStation[T any](r *reader, f field, m *memo[T], read func(field) T) map[string]T {
	instead := "a key for each station, as in " + f.name[strings.LastIndexByte(f.name, ' ')+1:] + "." + tree.Key(r.stationNames.list[0]) + " = ..."
	f.require(f.Kind == tree.Table, instead)
	values := make(map[string]T, len(f.Keys))
	for i, name := range f.Keys {
		if _, known := r.stationNames.index[name]; !known {
			f.require(keywordValue(f.Node, "dist") == nil, instead) // a distribution without its station
			r.stationNames.find(f, f.Items[i], name)                // fails, and suggests a name
		}
		values[name] = memoized(r, m, f.child(name, f.Items[i]), read)
	}
	return values
}
