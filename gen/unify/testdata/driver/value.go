package driver

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"strings"
	"unsafe"
)

func isReference(v reflect.Value) bool {
	return v.Kind() == reflect.Pointer || v.Kind() == reflect.Slice
}

var flatTypes = map[reflect.Type]bool{}

// isFlat reports whether a type holds no reference, so that its bytes are all of its value.
// Copying and comparing those is much quicker than visiting each part.
func isFlat(t reflect.Type) bool {
	flat, known := flatTypes[t]
	if known {
		return flat
	}
	switch t.Kind() {
	case reflect.Array:
		flat = isFlat(t.Elem())
	case reflect.Struct:
		flat = true
		for field := range t.Fields() {
			flat = flat && isFlat(field.Type)
		}
	default:
		flat = t.Kind() <= reflect.Float64
	}
	flatTypes[t] = flat
	return flat
}

func bytesOf(v reflect.Value) []byte {
	return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size())
}

// parts counts the fields, elements or targets of v.
func parts(v reflect.Value) int {
	switch v.Kind() {
	case reflect.Struct:
		return v.NumField()
	case reflect.Array, reflect.Slice:
		return v.Len()
	case reflect.Pointer:
		if !v.IsNil() {
			return 1
		}
	}
	return 0
}

// part returns field or element i of v, or its target. The result can be set, even if it is an
// unexported field.
func part(v reflect.Value, i int) reflect.Value {
	switch v.Kind() {
	case reflect.Struct:
		field := v.Field(i)
		return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
	case reflect.Pointer:
		return v.Elem()
	default:
		return v.Index(i)
	}
}

// clone returns a copy that shares no memory with v.
func clone(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	detach(c)
	return c
}

// detach replaces everything that v refers to with a copy.
func detach(v reflect.Value) {
	switch {
	case isFlat(v.Type()):
		return
	case v.Kind() == reflect.Pointer && !v.IsNil():
		v.Set(clone(v.Elem()).Addr())
		return
	case v.Kind() == reflect.Slice && !v.IsNil():
		elements := reflect.MakeSlice(v.Type(), v.Len(), v.Len())
		reflect.Copy(elements, v)
		v.Set(elements)
	}
	for i := range parts(v) {
		detach(part(v, i))
	}
}

// same compares bit for bit, except that all NaNs are the same.
func same(x, y reflect.Value) bool {
	switch {
	case isFlat(x.Type()) && bytes.Equal(bytesOf(x), bytesOf(y)):
		return true
	case x.CanFloat():
		return math.Float64bits(x.Float()) == math.Float64bits(y.Float()) || math.IsNaN(x.Float()) && math.IsNaN(y.Float())
	case x.Kind() == reflect.Bool:
		return boolByte(x) == boolByte(y)
	case x.CanInt(), x.CanUint(), x.Kind() == reflect.String:
		return x.Equal(y)
	case parts(x) != parts(y):
		return false
	}
	for i := range parts(x) {
		if !same(part(x, i), part(y, i)) {
			return false
		}
	}
	return true
}

// boolByte returns the byte that holds a bool. That distinguishes a proper true, which is 1, from a
// mask of all ones that was wrongly stored as a bool.
func boolByte(v reflect.Value) byte { return bytesOf(v)[0] }

// show formats v with the targets of its pointers, where fmt would print addresses.
func show(v reflect.Value) string {
	var texts []string
	for i := range parts(v) {
		text := show(part(v, i))
		if v.Kind() == reflect.Struct {
			text = v.Type().Field(i).Name + ":" + text
		}
		texts = append(texts, text)
	}
	inside := strings.Join(texts, " ")
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		return "{" + inside + "}"
	case kind == reflect.Array, kind == reflect.Slice:
		return "[" + inside + "]"
	case kind == reflect.Pointer && !v.IsNil():
		return "&" + inside
	case kind == reflect.Bool && boolByte(v) > 1:
		return fmt.Sprintf("bool(%#x)", boolByte(v))
	default:
		return fmt.Sprint(v)
	}
}
