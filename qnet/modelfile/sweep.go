package modelfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/lockstep/lockstep/qnet/modelfile/internal/tree"
)

// readSweep returns the changes in [sweep], in the file's order.
func (r *reader) readSweep(f field) []change {
	if !f.given() {
		return nil
	}
	f.require(f.Kind == tree.Table, "[sweep], with lines such as station.desk.servers = [4, 5, 6]")
	var changes []change
	// walk descends through the nested tables that dotted keys make, down to each list of values.
	var walk func(f field, key []string)
	walk = func(f field, key []string) {
		if f.Kind != tree.Table || len(key) > 0 && len(f.Keys) == 0 {
			f.require(f.Kind == tree.List && len(f.Items) > 0, "a list of the values to try, such as [4, 5, 6]")
			if len(changes) == maxFactors {
				field{}.failf(f.Node, "more than %d keys are swept; sweep fewer", maxFactors)
			}
			changes = append(changes, r.newChange(key, f.Node, true))
			return
		}
		for i, part := range f.Keys {
			longer := append(slices.Clip(key), part)
			if len(key) == 0 { // at the top of [sweep], a whole dotted key may be in one pair of quotes
				if parts, err := tree.ParseKey(part); err == nil {
					longer = parts
				}
			}
			walk(f.child(part, f.Items[i]), longer)
		}
	}
	walk(f, nil)
	slices.SortFunc(changes, func(a, b change) int { return cmp.Compare(a.values.Offset, b.values.Offset) })
	rejectRepeats(changes)
	return changes
}

// withSettings adds the --set flags to the changes of the file's [sweep]. A flag replaces the changes
// that it covers (see [change.covers]), and takes the position of the first of them. The slice changes
// is modified.
func (r *reader) withSettings(changes []change, settings []string) []change {
	var added []change
	for _, setting := range settings {
		key, values, err := tree.ParseSetting(setting)
		if err != nil {
			panic(&diagnostic{tree.Place{Setting: cmp.Or(setting, `""`)}, err.Error()})
		}
		added = append(added, r.newChange(key, values, len(values.Items) > 1))
	}
	rejectRepeats(added)
	for _, c := range added {
		replaced := func(old change) bool { return old.values.Setting == "" && c.covers(old) }
		if i := slices.IndexFunc(changes, replaced); i >= 0 {
			changes[i] = c
			changes = slices.DeleteFunc(changes, replaced)
		} else {
			changes = append(changes, c)
		}
	}
	return changes
}

// rejectRepeats fails if two changes set the same key, or keys that replace each other.
func rejectRepeats(changes []change) {
	for i, c := range changes {
		for _, earlier := range changes[:i] {
			if len(c.path) == len(earlier.path) && (c.covers(earlier) || earlier.covers(c)) {
				field{}.failf(c.values, "%s already has values; give them all in one place, with commas between them", earlier.key())
			}
		}
	}
}

// factorsOf returns a factor for each change that is swept, and the number of combinations of their
// values.
func factorsOf(changes []change) (factors []Factor, scenarios int) {
	scenarios = 1
	for _, c := range changes {
		if !c.swept {
			continue
		}
		if total := int64(scenarios) * int64(len(c.values.Items)); total > maxScenarios {
			field{}.failf(c.values, "with %s the sweep has %d scenarios; use at most %d", c.key(), total, maxScenarios)
		}
		scenarios *= len(c.values.Items)
		factors = append(factors, Factor{Key: c.key(), Values: c.labels()})
	}
	return factors, scenarios
}

// wordKeys are the keys whose values may be keywords, which a scenario's name has in lower case.
var wordKeys = []string{"servers", "capacity", "full", "preempt", "discipline", "shift_end", "ties", "dist"}

// labels returns the change's values as they appear in the names of scenarios. A long value becomes
// its number, such as #3. It fails if a value is repeated.
func (c change) labels() []string {
	var labels []string
	seen := map[string]bool{}
	last := c.path[len(c.path)-1]
	for i, value := range c.values.Items {
		label := value.String()
		switch {
		case value.Kind == tree.Text && last.isKeyword && slices.Contains(wordKeys, last.key):
			label = tree.Key(strings.ToLower(value.Text))
		case value.Kind == tree.Text:
			label = tree.Key(value.Text)
		case isDistribution(value):
			label = inLowerCase(value).String()
		}
		repeated := seen[label]
		seen[label] = true
		if len(label) > maxValueBytes {
			label = "#" + strconv.Itoa(i+1)
		}
		if repeated {
			field{}.failf(value, "%s has the value %s twice; keep one", c.key(), label)
		}
		labels = append(labels, label)
	}
	return labels
}

func isDistribution(n *tree.Node) bool {
	dist := keywordValue(n, "dist")
	return dist != nil && dist.Kind == tree.Text
}

// inLowerCase returns a distribution with its keywords in lower case.
func inLowerCase(distribution *tree.Node) *tree.Node {
	var lower tree.Node
	for i, key := range distribution.Keys {
		item := distribution.Items[i]
		if key = strings.ToLower(key); key == "dist" {
			item = &tree.Node{Kind: tree.Text, Text: strings.ToLower(item.Text)}
		}
		lower.Keys, lower.Items = append(lower.Keys, key), append(lower.Items, item)
	}
	return &lower
}

// combination returns the tree and the name of the scenario with the given index. The last factor
// changes fastest.
func (e editCache) combination(root *tree.Node, changes []change, factors []Factor, scenario int) (*tree.Node, string) {
	type choice struct {
		path  []step
		value *tree.Node
	}
	choices, names := make([]choice, len(changes)), make([]string, len(factors))
	factor := len(factors)
	for i, c := range slices.Backward(changes) {
		n := len(c.values.Items)
		choices[i] = choice{c.path, c.values.Items[scenario%n]}
		if c.swept {
			factor--
			names[factor] = factors[factor].Key + "=" + factors[factor].Values[scenario%n]
		}
		scenario /= n
	}
	// A change of a whole table is applied before the changes of keys inside it.
	slices.SortStableFunc(choices, func(a, b choice) int { return cmp.Compare(len(a.path), len(b.path)) })
	for _, c := range choices {
		root = e.apply(root, c.path, 0, c.value)
	}
	return root, strings.Join(names, " ")
}
