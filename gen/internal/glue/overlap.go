package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/load"
)

// untangle writes the check that no lane writes what another reads, unless the
// signature rules that out. The frame has been filled in.
func (f *form) untangle() {
	writes := len(f.results) > 0 || slices.ContainsFunc(f.k.Args, frontend.Port.Writes)
	follows := len(f.k.Tables) > 0 || slices.ContainsFunc(f.k.Args, frontend.Port.Refers)
	if !writes || !follows {
		return
	}
	for _, table := range f.k.Tables {
		f.table(table.Field, table.Type())
	}
	for _, p := range f.args {
		if !p.shared() {
			f.line("_rt.Reach(&_call, %s, %t)", p.name, p.Writes())
		} else if p.Refers() {
			f.table(p.Field, p.Type())
		}
	}
	for _, p := range f.results {
		f.line("_rt.Result(&_call, %s)", p.name)
	}
	f.line("_call.Untangle()")
}

// table notes a table whose address is in a field of the frame.
func (f *form) table(field string, typ types.Type) {
	address := "_frame." + field
	if pointer, ok := typ.Underlying().(*types.Pointer); ok {
		address, typ = "int64(_rt.Peek("+address+"/8))", pointer.Elem()
	}
	arguments := append([]string{address, fmt.Sprint(load.Sizes.Sizeof(typ))}, slicesIn(typ, 0)...)
	f.line("_call.Reads(%s)", strings.Join(arguments, ", "))
}

// slicesIn describes the slices that a type at an offset is, or has as fields.
func slicesIn(typ types.Type, offset int64) (list []string) {
	switch u := typ.Underlying().(type) {
	case *types.Slice:
		return []string{describeSlice(offset, load.Sizes.Sizeof(u.Elem()))}
	case *types.Struct:
		fields := slices.Collect(u.Fields())
		for i, at := range load.Sizes.Offsetsof(fields) {
			list = append(list, slicesIn(fields[i].Type(), offset+at)...)
		}
	}
	return list
}

func describeSlice(offset, elementSize int64) string {
	return fmt.Sprintf("_rt.Slice{Offset: %d, ElementSize: %d}", offset, elementSize)
}
