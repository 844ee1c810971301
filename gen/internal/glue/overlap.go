package glue

import (
	"fmt"
	"go/types"
	"slices"
	"strings"

	"github.com/lockstep/lockstep/gen/internal/frontend"
	"github.com/lockstep/lockstep/gen/internal/load"
)

// overlapCheck emits the run-time check for a lane that writes memory which another lane can reach. If
// there is one, the call runs one lane after another. overlapCheck emits nothing if the kernel's
// arguments, results and tables rule that out. The code that fills in the kernel's frame must already
// have been emitted.
func (f *formWriter) overlapCheck() {
	writes := len(f.results) > 0 || slices.ContainsFunc(f.k.Args, frontend.Operand.Writes)
	readsIndirectly := len(f.k.Tables) > 0 || slices.ContainsFunc(f.k.Args, frontend.Operand.HasReferences)
	if !writes || !readsIndirectly {
		return
	}
	for _, table := range f.k.Tables {
		f.declareTableRead(table.Field, table.Type())
	}
	for _, p := range f.args {
		if !p.shared() {
			f.line("_rt.Reach(&_call, %s, %t)", p.name, p.Writes())
		} else if p.HasReferences() {
			f.declareTableRead(p.Field, p.Type())
		}
	}
	for _, p := range f.results {
		f.line("_rt.Result(&_call, %s)", p.name)
	}
	f.line("_call.Untangle()")
}

// declareTableRead emits the call that adds a table of type typ to the overlap check. A table is a
// package-level variable or a shared argument. Its address is in the named field of the frame. If the
// table is a pointer, its target is added instead.
func (f *formWriter) declareTableRead(field string, typ types.Type) {
	address := "_frame." + field
	if pointer, ok := typ.Underlying().(*types.Pointer); ok {
		address, typ = "int64(_rt.Peek("+address+"/8))", pointer.Elem()
	}
	arguments := append([]string{address, fmt.Sprint(load.Sizes.Sizeof(typ))}, slicesIn(typ, 0)...)
	f.line("_call.Reads(%s)", strings.Join(arguments, ", "))
}

// slicesIn returns an rt.Slice literal for typ if it is a slice, or for each slice among its fields if
// it is a struct. offset is the byte offset of the value.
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

// describeSlice returns the rt.Slice literal for a slice whose header is at the given byte offset.
func describeSlice(offset, elementSize int64) string {
	return fmt.Sprintf("_rt.Slice{Offset: %d, ElementSize: %d}", offset, elementSize)
}
