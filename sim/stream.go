package sim

import (
	"fmt"
	"hash/fnv"
	"reflect"
	"slices"
	"unsafe"

	"github.com/lockstep/lockstep/internal/numeric/streamkey"
	"github.com/lockstep/lockstep/random"
	"github.com/lockstep/lockstep/sim/internal/clone"
)

// A stream is a random.Stream in a model.
type stream struct {
	part
	number uint64 // the 64-bit FNV-1a hash of its name
}

var streamType = reflect.TypeFor[random.Stream]()

// isUnbuffered reports whether no stream in a field has a buffer of variates.
func isUnbuffered(f reflect.StructField) bool {
	if f.Type.Kind() == reflect.Array {
		return clone.Shared(f) || f.Type.Elem().Implements(segmentType)
	}
	return clone.Shared(f) || f.Type.Implements(ringType) || f.Type.Implements(segmentType)
}

func (d *dissection) stream(p part) error {
	hash := fnv.New64a()
	hash.Write([]byte(p.name))
	d.streams = append(d.streams, stream{p, hash.Sum64()})
	return d.claim(" " + p.name)
}

// streamKeys are those of one job's streams.
type streamKeys struct {
	job  job
	keys []streamkey.Key
}

// hasKeys reports whether a lane has the keys of its job, whose scenario has streams.
func (l *lane) hasKeys() bool { return len(l.seeds.keys) > 0 && l.seeds.job == l.job }

// seedStreams starts the streams of a fresh lane.
func (b *batch) seedStreams(l *lane, replication int) {
	if len(l.streams) > 0 && !l.hasKeys() {
		b.computeKeys()
	}
	mirrored := b.Antithetic && replication&1 == 1
	for i := range l.streams {
		s := find[random.Stream](l.body, l.streams[i].part)
		*s = random.Stream{}
		*(*streamkey.Key)(unsafe.Pointer(s)) = l.seeds.keys[i]
		if mirrored {
			*s = s.Antithetic()
		}
	}
}

// computeKeys gives all fresh lanes their keys, which is faster together than one by one.
func (b *batch) computeKeys() {
	var pending streamkey.Batch
	for lane := range b.fresh.Active() {
		l := &b.lanes[lane]
		if l.hasKeys() {
			continue
		}
		replication, scenario := b.split(l.job)
		if b.Antithetic {
			replication &^= 1 // a pair shares its streams
		}
		s := b.scenarios[scenario]
		l.seeds = streamKeys{l.job, slices.Grow(l.seeds.keys[:0], len(s.streams))[:len(s.streams)]}
		for i := range s.streams {
			pending.Add(&l.seeds.keys[i], s.seed, uint64(replication), s.streams[i].number)
		}
	}
	pending.Flush()
}

// The zero Stream gives the same number for ever, so a model must not be left with one.

// checkSeeded fails if a model has wiped a stream that it was given.
func (a *anatomy) checkSeeded(b body) error {
	for _, s := range a.streams {
		if *find[random.Stream](b, s.part) == (random.Stream{}) {
			return fmt.Errorf("the stream %s has been set to zero, which is not random; assign the fields around it one by one", s.name)
		}
	}
	return nil
}

// checkReachable panics if a scalar model leads to a zero Stream, as it does if Start
// has made one behind a pointer. It is too slow for more than each scenario's replication 0.
func checkReachable(model reflect.Value) {
	type target struct {
		at  unsafe.Pointer
		typ reflect.Type
	}
	seen, leads := map[target]bool{}, map[reflect.Type]bool{}
	visited := func(reference reflect.Value) (before bool) {
		t := target{reference.UnsafePointer(), reference.Type()}
		before, seen[t] = seen[t], true
		return before
	}
	for pending := []reflect.Value{model}; len(pending) > 0; {
		v := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; !v.IsValid() {
			continue
		}
		typ := v.Type()
		if _, known := leads[typ]; !known {
			// Other types may be another package's, and change while they are read.
			leads[typ] = v.Kind() == reflect.Interface || typ == model.Type() || holds(typ, true, func(t reflect.Type) bool { return t == streamType })
		}
		switch kind := v.Kind(); {
		case !leads[typ], isVacantSlot(v):
		case typ == streamType && v.IsZero():
			panic("sim: Start has left a random.Stream at zero, which is not random; keep it in a field, array or slice that is there before the run, or seed it with random.NewStream")
		case kind == reflect.Struct:
			for field, value := range v.Fields() {
				if !clone.Shared(field) {
					pending = append(pending, value)
				}
			}
		case kind == reflect.Interface:
			pending = append(pending, v.Elem())
		case kind != reflect.Array && visited(v):
		case kind == reflect.Pointer:
			pending = append(pending, v.Elem())
		default:
			for _, element := range v.Seq2() {
				pending = append(pending, element)
			}
		}
	}
}
