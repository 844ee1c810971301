package modelinfo

import (
	"fmt"
	"hash/fnv"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/kernel/variates"
	"github.com/lockstep/lockstep/internal/numeric/streamkey"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim/internal/clone"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
)

// A streamField is a random.Stream in a model.
type streamField struct {
	field
	number uint64 // the 64-bit FNV-1a hash of its name
}

var streamType = reflect.TypeFor[random.Stream]()

func (in *inspector) addStream(f field) error {
	hash := fnv.New64a()
	hash.Write([]byte(f.name))
	in.streams = append(in.streams, streamField{f, hash.Sum64()})
	return addName(in.streamNames, f.name)
}

// neverHasBuffers reports whether no stream in a field can get a variate buffer, in which a kernel keeps values
// that it has drawn in advance. That holds for shared fields, and for the values in lines and pools.
func neverHasBuffers(f reflect.StructField) bool {
	if f.Type.Kind() == reflect.Array {
		return clone.IsShared(f) || storage.IsPoolSegment(f.Type.Elem())
	}
	return clone.IsShared(f) || storage.IsRing(f.Type) || storage.IsPoolSegment(f.Type)
}

// HasStreams reports whether the model has any stream to be seeded.
func (t *Template) HasStreams() bool { return len(t.streams) > 0 }

// RequestKeys asks a batch for the keys (initial states) of one replication's streams. It returns the slice
// in which they will be once the batch is flushed, and reuses the memory of buffer for that slice.
func (t *Template) RequestKeys(batch *streamkey.Batch, buffer []streamkey.Key, seed uint64, replication int) []streamkey.Key {
	keys := slices.Grow(buffer[:0], len(t.streams))[:len(t.streams)]
	for i := range t.streams {
		batch.Add(&keys[i], seed, uint64(replication), t.streams[i].number)
	}
	return keys
}

// SeedStreams starts the instance's streams from the keys that [Template.RequestKeys] has returned.
func (m *Instance) SeedStreams(keys []streamkey.Key, antithetic bool) {
	for i := range m.streams {
		s := fieldAt[random.Stream](m.addresses, m.streams[i].field)
		*s = random.Stream{}
		*(*streamkey.Key)(unsafe.Pointer(s)) = keys[i] // a Stream starts with the generator's state
		if antithetic {
			*s = s.Antithetic()
		}
	}
}

// RestoreStreams gives each stream the state that it would have without its variate buffer.
func (m *Instance) RestoreStreams(buffers *variates.Set) { m.finder.Restore(buffers, m.addresses[0]) }

// checkSeeded fails if the model has overwritten one of its streams with the zero
// Stream, which gives the same number for ever.
func (m *Instance) checkSeeded() error {
	for _, s := range m.streams {
		if *fieldAt[random.Stream](m.addresses, s.field) == (random.Stream{}) {
			return fmt.Errorf("the stream %s has been set to zero, which is not random; assign the fields around it one by one", s.name)
		}
	}
	return nil
}

// CheckNoZeroStream panics if a zero Stream can be reached from a model, as when Start has
// allocated one and not seeded it. It is too slow to run for every replication.
func CheckNoZeroStream(model reflect.Value) {
	type target struct {
		at  unsafe.Pointer
		typ reflect.Type
	}
	seen := map[target]bool{}
	seenBefore := func(reference reflect.Value) (before bool) {
		t := target{reference.UnsafePointer(), reference.Type()}
		before, seen[t] = seen[t], true
		return before
	}
	// Values that cannot lead to a stream are not read. They may belong to another package, and be changing.
	mayHaveStream := map[reflect.Type]bool{}
	isStream := func(t reflect.Type) bool { return t == streamType }

	for stack := []reflect.Value{model}; len(stack) > 0; {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !v.IsValid() {
			continue
		}
		typ := v.Type()
		if _, known := mayHaveStream[typ]; !known {
			mayHaveStream[typ] = v.Kind() == reflect.Interface || typ == model.Type() || canReach(typ, isStream)
		}
		switch kind := v.Kind(); {
		case !mayHaveStream[typ], storage.IsFreeSlot(v):
		case typ == streamType && v.IsZero():
			panic("sim: Start has left a random.Stream at zero, which is not random; keep it in a field, array or slice that is there before the run, or seed it with random.NewStream")
		case kind == reflect.Struct:
			for f, value := range v.Fields() {
				if !clone.IsShared(f) {
					stack = append(stack, value)
				}
			}
		case kind == reflect.Interface:
			stack = append(stack, v.Elem())
		case kind != reflect.Array && seenBefore(v): // a pointer, slice or map that has been followed
		case kind == reflect.Pointer:
			stack = append(stack, v.Elem())
		default: // an array, slice or map
			for _, element := range v.Seq2() {
				stack = append(stack, element)
			}
		}
	}
}
