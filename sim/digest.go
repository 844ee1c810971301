package sim

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash"
	"math"
	"reflect"
	"slices"
	"time"
	"unsafe"

	"github.com/lockstep/lockstep/random"
)

// A digester tells models apart by their values, in the same way on every machine.
// It remembers what it has seen behind references, so a table that all scenarios
// share is read once, and a cycle ends.
type digester struct {
	sums map[reference]digest

	hash   hash.Hash
	buffer []byte
	// ownSeed is set behind a pointer, map or interface, where no run seeds a stream.
	ownSeed bool
}

type digest [sha256.Size]byte

type reference struct {
	at     unsafe.Pointer
	length int
	typ    reflect.Type
}

func newDigester() *digester { return &digester{sums: map[reference]digest{}} }

// model returns the digest of an addressable model.
func (d *digester) model(v reflect.Value) (string, error) {
	if own, ok := reflect.TypeAssert[interface{ Digest() string }](v.Addr()); ok {
		if text := own.Digest(); text != "" {
			return text, nil
		}
		return "", fmt.Errorf("sim: the method Digest of %v returns nothing; make it tell this model from every other", v.Type())
	}
	if _, misshapen := v.Addr().Type().MethodByName("Digest"); misshapen {
		return "", fmt.Errorf("sim: the method Digest of %v would never run; make it Digest() string, or rename it", v.Type())
	}
	sum := d.sum(func() { d.typed(v) })
	return hex.EncodeToString(sum[:]), nil
}

// sum returns the digest of what write writes, which goes nowhere else.
func (d *digester) sum(write func()) digest {
	outer, ownSeed := d.hash, d.ownSeed
	defer func() { d.hash, d.ownSeed = outer, ownSeed }()
	d.hash = sha256.New()
	write()
	return digest(d.hash.Sum(nil))
}

func (d *digester) number(n uint64) {
	d.buffer = binary.LittleEndian.AppendUint64(d.buffer[:0], n)
	d.hash.Write(d.buffer)
}

func (d *digester) float(x float64) {
	if math.IsNaN(x) { // its bits depend on the CPU that made it
		x = math.NaN()
	}
	d.number(math.Float64bits(x))
}

func (d *digester) text(text string) {
	d.number(uint64(len(text)))
	d.hash.Write([]byte(text))
}

func (d *digester) typed(v reflect.Value) {
	d.text(v.Type().String())
	d.value(v)
}

func (d *digester) value(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		d.number(uint64(v.Int()))
	case v.CanUint():
		d.number(v.Uint())
	case v.CanFloat():
		d.float(v.Float())
	case v.CanComplex():
		d.float(real(v.Complex()))
		d.float(imag(v.Complex()))
	case kind == reflect.String:
		d.text(v.String())
	case kind == reflect.Struct:
		d.structure(v)
	case kind == reflect.Array:
		d.elements(v)
	case v.IsZero(), (kind == reflect.Slice || kind == reflect.Map) && v.Len() == 0:
		d.number(0)
	default: // true, or a reference
		d.number(1)
		d.follow(v)
	}
}

func (d *digester) elements(v reflect.Value) {
	d.number(uint64(v.Len()))
	for i := range v.Len() {
		d.value(v.Index(i))
	}
}

// follow writes what a value refers to. Of a function or a channel, nothing can be known.
func (d *digester) follow(v reflect.Value) {
	var sum digest
	switch v.Kind() {
	case reflect.Interface:
		sum = d.sum(func() { d.ownSeed = true; d.typed(v.Elem()) })
	case reflect.Pointer:
		sum = d.once(v, 0, func() { d.ownSeed = true; d.value(v.Elem()) })
	case reflect.Map:
		sum = d.once(v, 0, func() { d.ownSeed = true; d.entries(v) })
	case reflect.Slice:
		sum = d.once(v, v.Len(), func() { d.elements(v) })
	}
	d.hash.Write(sum[:])
}

func (d *digester) once(v reflect.Value, length int, write func()) digest {
	r := reference{v.UnsafePointer(), length, v.Type()}
	if _, seen := d.sums[r]; !seen {
		d.sums[r] = digest{} // for those who come round to it again
		d.sums[r] = d.sum(write)
	}
	return d.sums[r]
}

func (d *digester) entries(v reflect.Value) {
	type entry struct {
		key   digest
		value reflect.Value
	}
	var entries []entry
	for key, value := range v.Seq2() {
		entries = append(entries, entry{d.sum(func() { d.value(key) }), value})
	}
	// Where a cycle is cut depends on the order in which the values are read.
	slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.key[:], b.key[:]) })
	var sums [][]byte
	for _, e := range entries {
		sum := d.sum(func() { d.hash.Write(e.key[:]); d.value(e.value) })
		sums = append(sums, sum[:])
	}
	slices.SortFunc(sums, bytes.Compare) // pointers to equal keys tie above
	d.hash.Write(bytes.Join(sums, nil))
}

func (d *digester) structure(v reflect.Value) {
	typ := v.Type()
	if !v.CanAddr() { // only an address opens unexported fields
		addressable := reflect.New(typ).Elem()
		addressable.Set(v)
		v = addressable
	}
	at := v.Addr().UnsafePointer()
	switch {
	case typ == streamType && !d.ownSeed, typ.PkgPath() == "sync":
	case typ == reflect.TypeFor[random.Distribution]():
		b, _ := (*random.Distribution)(at).AppendBinary(nil) // all that have an error are alike: none can be drawn from
		d.text(string(b))
	case typ == reflect.TypeFor[time.Time]():
		d.text((*time.Time)(at).Format(time.RFC3339Nano))
	case typ == reflect.TypeFor[bins]():
		d.number(uint64((*bins)(at).counts.from)) // the first key
		d.ring(openField(v, 0))
	case typ.Implements(ringType):
		d.ring(v)
	case isVacantSlot(v):
		d.value(v.Field(0)) // the link in the free list, which decides later ids
	default:
		for i := range typ.NumField() {
			if f := typ.Field(i); f.Name != "_" && f.Type != limitType {
				d.text(f.Name) // with the tag, it names streams and metrics
				d.text(f.Tag.Get("sim"))
				d.value(openField(v, i))
			}
		}
	}
}

// ring writes the values in a ring, and not its spare room.
func (d *digester) ring(v reflect.Value) {
	items, from, to := openField(v, 0), int(v.Field(1).Int()), int(v.Field(2).Int())
	d.number(uint64(to - from))
	for i := from; i != to; i++ {
		d.value(items.Index(i & (items.Len() - 1)))
	}
}

// openField returns a field of an addressable struct, as if it were exported.
func openField(v reflect.Value, i int) reflect.Value {
	return reflect.NewAt(v.Field(i).Type(), v.Field(i).Addr().UnsafePointer()).Elem()
}
