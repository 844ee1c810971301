// Package refwalk finds the references, such as slices and pointers, inside a Go value.
// Deep copies and checks for aliasing are built on it.
package refwalk

import (
	"fmt"
	"reflect"
	"slices"
	"sync"
	"unsafe"
)

// A Walker finds the references of certain kinds. It is safe for concurrent use.
type Walker struct {
	// Kinds lists the kinds of value that count as references.
	Kinds []reflect.Kind
	// Skip, unless it is nil, reports whether to leave out a field of a struct.
	Skip func(owner reflect.Type, field reflect.StructField) bool

	fields sync.Map // the results of referenceFields by type, because reflect allocates for each lookup
}

// HasReferences reports whether a value of a type is a reference or contains one.
func (w *Walker) HasReferences(typ reflect.Type) bool {
	switch kind := typ.Kind(); kind {
	case reflect.Array:
		return w.HasReferences(typ.Elem())
	case reflect.Struct:
		return len(w.referenceFields(typ)) > 0
	default:
		return slices.Contains(w.Kinds, kind)
	}
}

// referenceFields returns the fields of a struct that have references.
func (w *Walker) referenceFields(typ reflect.Type) []reflect.StructField {
	fields, ok := w.fields.Load(typ)
	if !ok {
		fields = slices.DeleteFunc(slices.Collect(typ.Fields()), func(f reflect.StructField) bool {
			return w.Skip != nil && w.Skip(typ, f) || !w.HasReferences(f.Type)
		})
		w.fields.Store(typ, fields)
	}
	return fields.([]reflect.StructField)
}

// A Visitor is called with a reference, which it may replace even if it is in an unexported
// field. The depth is the number of slices that enclose the reference. A slice may contain
// itself, so the visitor must stop the walk at some depth.
type Visitor func(reference reflect.Value, depth int) *Error

// An Error ends a walk.
type Error struct {
	Path   string // from the value that is walked to the reference, such as .rows[2]; Walk fills it in
	Reason string
}

func (e *Error) Error() string { return e.Path + " " + e.Reason }

// Walk calls visit for each reference in the value of type typ at an address, which is at
// the given depth. After it has visited a slice, it walks the elements that the slice has then, up to
// its length. It follows no other kind of reference.
func (w *Walker) Walk(typ reflect.Type, at unsafe.Pointer, depth int, visit Visitor) *Error {
	if !w.HasReferences(typ) {
		return nil
	}
	switch typ.Kind() {
	case reflect.Struct:
		for _, f := range w.referenceFields(typ) {
			if err := w.Walk(f.Type, unsafe.Add(at, f.Offset), depth, visit); err != nil {
				err.Path = "." + f.Name + err.Path
				return err
			}
		}
		return nil
	case reflect.Array:
		return w.walkElements(typ.Elem(), at, typ.Len(), depth, visit)
	}
	reference := reflect.NewAt(typ, at).Elem()
	if err := visit(reference, depth); err != nil || typ.Kind() != reflect.Slice {
		return err
	}
	return w.walkElements(typ.Elem(), reference.UnsafePointer(), reference.Len(), depth+1, visit)
}

func (w *Walker) walkElements(element reflect.Type, first unsafe.Pointer, count, depth int, visit Visitor) *Error {
	if !w.HasReferences(element) {
		return nil
	}
	for i := range count {
		if err := w.Walk(element, unsafe.Add(first, uintptr(i)*element.Size()), depth, visit); err != nil {
			err.Path = fmt.Sprintf("[%d]%s", i, err.Path)
			return err
		}
	}
	return nil
}

// CopySlice replaces a settable slice with a copy that has the given capacity.
func CopySlice(slice reflect.Value, capacity int) {
	copied := reflect.MakeSlice(slice.Type(), slice.Len(), capacity)
	reflect.Copy(copied, slice)
	slice.Set(copied)
}
