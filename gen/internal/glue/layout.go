package glue

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/opt"
	"github.com/lockstep/lockstep/gen/internal/tree"
	"github.com/lockstep/lockstep/internal/kernel/layout"
)

// describeRows returns the rt.Layout literal that tells the run time which words of the kernels'
// receiver are kept in rows, where the lanes' copies of a word lie side by side. readOnly is the result
// of readOnlySlices, or nil.
func describeRows(kernels []*frontend.Kernel, readOnly []int64) string {
	text := []string{describeWords(fieldsIn(kernels, "Self"))} // Self is the receiver's own region
	var described []string
	for _, header := range slicesInRows(kernels) {
		fields := fieldsIn(kernels, opt.SliceRegion(header))
		stride := slices.Collect(maps.Keys(fields))[0].Stride // the same in all fields of one slice
		described = append(described, fmt.Sprintf("{\nHeader: %d, Stride: %d,\n%s}", header, stride, describeWords(fields)))
	}
	if len(described) > 0 {
		text = append(text, "Slices: []_rt.SliceLayout{"+strings.Join(described, ", ")+"},\n")
	}
	if len(readOnly) > 0 {
		text = append(text, "ReadOnlySlices: []int{"+strings.ReplaceAll(strings.Trim(fmt.Sprint(readOnly), "[]"), " ", ", ")+"},\n")
	}
	return "_rt.Layout{\n" + strings.Join(text, "") + "}"
}

// fieldsIn returns the fields of the named [tree.Region] of memory that the kernels access. The map's
// value says whether any kernel writes the field.
func fieldsIn(kernels []*frontend.Kernel, region string) map[*tree.Field]bool {
	written := map[*tree.Field]bool{}
	for _, k := range kernels {
		for s := range k.Tree.Statements() {
			if s.Region != nil && s.Region.Name == region && s.Op != tree.OpGrow {
				for _, f := range s.Fields {
					written[f] = written[f] || s.Op == tree.OpStore
				}
			}
		}
	}
	return written
}

// describeWords returns the fields Read and Written of a layout literal, given a result of fieldsIn.
// Read lists the words that are only read.
func describeWords(written map[*tree.Field]bool) string {
	fields := slices.SortedFunc(maps.Keys(written), func(a, b *tree.Field) int { return cmp.Or(cmp.Compare(a.First, b.First), a.ID-b.ID) })
	list := func(isWritten bool) string {
		var runs []layout.Run
		for _, f := range fields {
			if written[f] == isWritten {
				runs = appendWords(runs, f.Words())
			}
		}
		var texts []string
		for _, r := range runs {
			texts = append(texts, fmt.Sprintf("%d, %d, %d", r.First, r.Count, r.Stride))
		}
		return strings.Join(texts, ", ")
	}
	return fmt.Sprintf("Read: _rt.Runs(%s),\nWritten: _rt.Runs(%s),\n", list(false), list(true))
}

// slicesInRows returns the word offsets of the headers of a model's slices that have fields in rows.
func slicesInRows(kernels []*frontend.Kernel) (headers []int64) {
	for _, k := range kernels {
		for s := range k.Tree.Statements() {
			if k.Model != nil && s.Region != nil && s.Region.DynamicSize {
				headers = append(headers, s.Fields[0].Slice.First)
			}
		}
	}
	slices.Sort(headers)
	return slices.Compact(headers)
}

// readOnlySlices returns the word offsets of the headers of the receiver's slices whose elements the
// kernels read but never write. It leaves out slices that lie in an array or in another slice.
func readOnlySlices(kernels []*frontend.Kernel) (words []int64) {
	written := map[*tree.Field]bool{} // by the slice's header; nil collects the fields outside slices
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

// appendWords appends the word offsets in words to runs, each of which is an arithmetic series of
// offsets. It extends the last run for as long as the words continue its stride.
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
