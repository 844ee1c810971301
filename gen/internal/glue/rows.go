package glue

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/front"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/layout"
)

// describeRows returns the rt.Layout of the receiver that some kernels share.
func describeRows(kernels []*front.Kernel, tables []int64) string {
	written := map[*tree.Field]bool{}
	for _, k := range kernels {
		for s := range k.Tree.Statements() {
			if s.Region == k.Tree.Receiver && s.Op != tree.OpGrow {
				for _, f := range s.Fields {
					written[f] = written[f] || s.Op == tree.OpStore
				}
			}
		}
	}
	fields := slices.SortedFunc(maps.Keys(written), func(a, b *tree.Field) int { return cmp.Or(cmp.Compare(a.First, b.First), a.ID-b.ID) })
	list := func(wanted bool) string {
		var runs []layout.Run
		for _, f := range fields {
			if written[f] == wanted {
				runs = appendWords(runs, f.Words())
			}
		}
		var texts []string
		for _, r := range runs {
			texts = append(texts, fmt.Sprintf("%d, %d, %d", r.First, r.Count, r.Stride))
		}
		return "_rt.Runs(" + strings.Join(texts, ", ") + ")"
	}
	text := fmt.Sprintf("_rt.Layout{\nRead: %s,\nWritten: %s,\n", list(false), list(true))
	if len(tables) > 0 {
		text += "Tables: []int{" + strings.ReplaceAll(strings.Trim(fmt.Sprint(tables), "[]"), " ", ", ") + "},\n"
	}
	return text + "}"
}

// tablesOf returns the first words of the receiver's slices whose elements some kernels read, and none writes.
func tablesOf(kernels []*front.Kernel) (words []int64) {
	written := map[*tree.Field]bool{}
	for _, k := range kernels {
		for s := range k.Tree.Statements() {
			for _, f := range s.Fields {
				written[f.Slice] = written[f.Slice] || s.Op != tree.OpLoad
			}
		}
	}
	for header, isWritten := range written {
		if header != nil && header.Dims == nil && !isWritten {
			words = append(words, header.First)
		}
	}
	slices.Sort(words)
	return words
}

// appendWords adds words to a list of runs, whose last they continue where they can.
func appendWords(runs []layout.Run, words []int64) []layout.Run {
	for _, word := range words {
		if n := len(runs); n > 0 {
			last := &runs[n-1]
			if last.Count == 1 {
				last.Stride = int(word) - last.First
			}
			if last.First+last.Count*last.Stride == int(word) {
				last.Count++
				continue
			}
		}
		runs = append(runs, layout.Run{First: int(word), Count: 1})
	}
	return runs
}
