package modelinfo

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
	"github.com/lockstep/lockstep/sim/internal/compiled/statistic"
	"github.com/lockstep/lockstep/sim/internal/compiled/storage"
)

// A Digester computes a hash of a model's value that is the same on every machine. A result
// file stores it, to reject a run of another model. The bytes that its write methods hash must therefore never change.
//
// It remembers the digest of what is behind each reference. So a table that all
// scenarios share is read once, and a cycle of pointers ends.
type Digester struct {
	sums map[reference]digest // the digest of each reference's target

	hash   hash.Hash // that the write methods write to
	buffer []byte
	// unseeded is set behind a pointer, map or interface. A run seeds no stream there, so a stream's state is part of the model.
	unseeded bool
}

type digest [sha256.Size]byte

// A reference identifies the target of a pointer, map or slice.
type reference struct {
	at     unsafe.Pointer
	length int
	typ    reflect.Type
}

// NewDigester returns a Digester for the scenarios of one run.
func NewDigester() *Digester { return &Digester{sums: map[reference]digest{}} }

// Digest returns the digest of an addressable model, or what the model's own method Digest returns.
func (d *Digester) Digest(v reflect.Value) (string, error) {
	if own, ok := reflect.TypeAssert[interface{ Digest() string }](v.Addr()); ok {
		if text := own.Digest(); text != "" {
			return text, nil
		}
		return "", fmt.Errorf("sim: the method Digest of %v returns nothing; make it tell this model from every other", v.Type())
	}
	if _, wrongSignature := v.Addr().Type().MethodByName("Digest"); wrongSignature {
		return "", fmt.Errorf("sim: the method Digest of %v would never run; make it Digest() string, or rename it", v.Type())
	}
	sum := d.sum(func() { d.writeTypeAndValue(v) })
	return hex.EncodeToString(sum[:]), nil
}

// sum returns the digest of what the function write writes. None of that goes to the current hash,
// and a change that write makes to d.unseeded is undone.
func (d *Digester) sum(write func()) digest {
	outer, unseeded := d.hash, d.unseeded
	defer func() { d.hash, d.unseeded = outer, unseeded }()
	d.hash = sha256.New()
	write()
	return digest(d.hash.Sum(nil))
}

func (d *Digester) writeNumber(n uint64) {
	d.buffer = binary.LittleEndian.AppendUint64(d.buffer[:0], n)
	d.hash.Write(d.buffer)
}

func (d *Digester) writeFloat(x float64) {
	if math.IsNaN(x) { // its bits depend on the CPU that made it
		x = math.NaN()
	}
	d.writeNumber(math.Float64bits(x))
}

func (d *Digester) writeText(text string) {
	d.writeNumber(uint64(len(text)))
	d.hash.Write([]byte(text))
}

func (d *Digester) writeTypeAndValue(v reflect.Value) {
	d.writeText(v.Type().String())
	d.writeValue(v)
}

func (d *Digester) writeValue(v reflect.Value) {
	switch kind := v.Kind(); {
	case v.CanInt():
		d.writeNumber(uint64(v.Int()))
	case v.CanUint():
		d.writeNumber(v.Uint())
	case v.CanFloat():
		d.writeFloat(v.Float())
	case v.CanComplex():
		d.writeFloat(real(v.Complex()))
		d.writeFloat(imag(v.Complex()))
	case kind == reflect.String:
		d.writeText(v.String())
	case kind == reflect.Struct:
		d.writeStruct(v)
	case kind == reflect.Array:
		d.writeElements(v)
	case v.IsZero(), (kind == reflect.Slice || kind == reflect.Map) && v.Len() == 0:
		d.writeNumber(0)
	default: // the bool true, or a reference that is not nil
		d.writeNumber(1)
		d.writeTarget(v)
	}
}

func (d *Digester) writeElements(v reflect.Value) {
	d.writeNumber(uint64(v.Len()))
	for i := range v.Len() {
		d.writeValue(v.Index(i))
	}
}

// writeTarget writes the digest of what a reference refers to. For a function, a channel or
// the bool true, that is all zeros.
func (d *Digester) writeTarget(v reflect.Value) {
	var sum digest
	switch v.Kind() {
	case reflect.Interface:
		sum = d.sum(func() { d.unseeded = true; d.writeTypeAndValue(v.Elem()) })
	case reflect.Pointer:
		sum = d.cachedSum(v, 0, func() { d.unseeded = true; d.writeValue(v.Elem()) })
	case reflect.Map:
		sum = d.cachedSum(v, 0, func() { d.unseeded = true; d.writeMap(v) })
	case reflect.Slice:
		sum = d.cachedSum(v, v.Len(), func() { d.writeElements(v) })
	}
	d.hash.Write(sum[:])
}

// cachedSum is sum for the target of the reference v, which it reads only the first time.
func (d *Digester) cachedSum(v reflect.Value, length int, write func()) digest {
	r := reference{v.UnsafePointer(), length, v.Type()}
	if _, seen := d.sums[r]; !seen {
		d.sums[r] = digest{} // this is what a cycle finds when it comes back here
		d.sums[r] = d.sum(write)
	}
	return d.sums[r]
}

func (d *Digester) writeMap(v reflect.Value) {
	type entry struct {
		key   digest
		value reflect.Value
	}
	var entries []entry
	for key, value := range v.Seq2() {
		entries = append(entries, entry{d.sum(func() { d.writeValue(key) }), value})
	}
	// Where a cycle is cut depends on the order in which the values are read.
	slices.SortFunc(entries, func(a, b entry) int { return bytes.Compare(a.key[:], b.key[:]) })
	var sums [][]byte
	for _, e := range entries {
		sum := d.sum(func() { d.hash.Write(e.key[:]); d.writeValue(e.value) })
		sums = append(sums, sum[:])
	}
	slices.SortFunc(sums, bytes.Compare) // keys that point to equal values have tied in the first sort
	d.hash.Write(bytes.Join(sums, nil))
}

func (d *Digester) writeStruct(v reflect.Value) {
	typ := v.Type()
	if !v.CanAddr() { // reading an unexported field needs its address
		addressable := reflect.New(typ).Elem()
		addressable.Set(v)
		v = addressable
	}
	at := v.Addr().UnsafePointer()
	switch {
	case typ == streamType && !d.unseeded, typ.PkgPath() == "sync": // a stream that the run will seed, or a lock: write nothing
	case typ == reflect.TypeFor[random.Distribution]():
		b, _ := (*random.Distribution)(at).AppendBinary(nil) // invalid distributions all give nothing, which is right, since none can be drawn from
		d.writeText(string(b))
	case typ == reflect.TypeFor[time.Time]():
		d.writeText((*time.Time)(at).Format(time.RFC3339Nano))
	case statistic.IsBins(typ):
		d.writeNumber(uint64(v.Field(0).Field(1).Int())) // the From of a histogram's ring of counts, which is the first bin's key
		d.writeRing(openField(v, 0))
	case storage.IsRing(typ):
		d.writeRing(v)
	case storage.IsFreeSlot(v):
		d.writeValue(v.Field(0)) // the link in a pool's free list, which decides later ids
	default:
		for i := range typ.NumField() {
			if f := typ.Field(i); f.Name != "_" && !storage.IsLimit(f.Type) && !isProcessState(typ, f) {
				d.writeText(f.Name) // with the tag, it names streams and metrics
				d.writeText(f.Tag.Get("sim"))
				d.writeValue(openField(v, i))
			}
		}
	}
}

// isProcessState reports whether f is an unexported field of a type of package process. Such a field is
// zero before the run, so leaving it out lets the package change without making result files foreign.
func isProcessState(owner reflect.Type, f reflect.StructField) bool {
	return owner.PkgPath() == processPackage && !f.IsExported()
}

// writeRing writes the values in a storage.Ring, and not its unused items.
func (d *Digester) writeRing(v reflect.Value) {
	items, from, to := openField(v, 0), int(v.Field(1).Int()), int(v.Field(2).Int()) // its Items, From and To
	d.writeNumber(uint64(to - from))
	for i := from; i != to; i++ {
		d.writeValue(items.Index(i & (items.Len() - 1)))
	}
}

// openField returns a field of an addressable struct, as if it were exported.
func openField(v reflect.Value, i int) reflect.Value {
	return reflect.NewAt(v.Field(i).Type(), v.Field(i).Addr().UnsafePointer()).Elem()
}
