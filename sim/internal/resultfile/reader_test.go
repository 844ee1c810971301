package resultfile

import (
	"bytes"
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lockstep/lockstep/internal/testing/testkit"
)

var header = Header{Format: Format2, Model: "main.Shop", Seed: math.MaxUint64, Horizon: math.Inf(1), Warmup: 2, Antithetic: true, Shard: 1, Shards: 3, Scenarios: []Scenario{
	{Name: "plain", Digest: "a", Layout: Layout{Metrics: []string{"cost"}, Estimators: []Estimator{{Kind: Total, Exact: true}}}},
	{Name: "é", Digest: "b", Layout: Layout{
		Metrics: []string{"cost", "wait", "wait.p99.5", "wait.sd", "left"}, Histograms: []int{1}, Extras: 4,
		Estimators: []Estimator{{Kind: Ratio}, {Kind: Average, Index: 1}, {Kind: Percentile, P: 0.995}, {Kind: Deviation, Index: 1}, {Kind: Unfinished, Index: 2, Advice: "drain"}},
	}},
}}

var records = []*Record{
	{Job: 2, Events: 300, Values: []float64{math.NaN()}},
	{Job: 1, Values: []float64{-1, 2, 9, 3, 1, 7, 4, 1, 5}, Histograms: []Histogram{{Tally{4, 1, 2, 3, -1, 9}, 1, true, []Bin{{0, 1}}, []Bin{{7, 1}, {maxBinKey, 1 << 40}}}}},
	{Job: 1 << 62, Events: math.MaxInt64, Values: []float64{0.1}, Batches: []Batches{{Residuals: []float64{1, -1}}}},
}

var finished = Goal{12, 0.95, Finished, []string{"overloaded"}, []Deadlock{{0, 3, "Main#1 waits for desk"}}}

// sampleFile returns a file with a block for each record, and the offset at which each block ends.
func sampleFile() (file []byte, ends []int) {
	var c chainSum
	file = Format2.preamble()
	add := func(kind byte, body []byte) {
		file = c.appendBlock(file, kind, body)
		ends = append(ends, len(file))
	}
	add(headerBlock, header.body())
	for _, r := range records {
		add(recordsBlock, r.append(nil, &header))
	}
	add(goalBlock, finished.body(Format2))
	return file, ends
}

func read(file []byte) (r *Reader, got []*Record, err error) {
	if r, err = NewReader(bytes.NewReader(file), int64(len(file))); err == nil {
		err = r.Scan(context.Background(), func(record *Record) { got = append(got, record.Clone()) })
	}
	return r, got, err
}

// same reports whether two lists of records have the same bits.
func same(a, b []*Record) bool { return slices.EqualFunc(a, b, (*Record).Same) }

func TestAFileReadsBack(t *testing.T) {
	file, _ := sampleFile()
	r, got, err := read(file)
	testkit.Must(t, err)
	if r.Header.Differences(&header) != nil || r.Header.Part() != "shard 1/3" || !reflect.DeepEqual(r.Goal, finished) || !reflect.DeepEqual(r.Header, header) || !reflect.DeepEqual(got[2].Batches, records[2].Batches) || r.Torn || !same(got, records) || same(got[:1], records[2:]) {
		t.Errorf("got %+v with %v", r, got)
	}
	if counts := []int64{r.Count(1), r.Count(2), r.Count(64), r.Count(math.MaxInt64)}; !slices.Equal(counts, []int64{0, 1, 2, 3}) {
		t.Errorf("the counts are %v", counts)
	}
}

func TestFormat1KeepsWhatItCan(t *testing.T) {
	old := header.InFormat(Format1)
	var c chainSum
	file := c.appendBlock(Format1.preamble(), headerBlock, old.body())
	r, got, err := read(c.appendBlock(c.appendBlock(file, recordsBlock, records[1].append(nil, old)), goalBlock, finished.body(Format1)))
	testkit.Must(t, err)
	want := []Estimator{{}, {Kind: Average}, {Kind: Percentile, P: 0.995}, {Kind: Deviation, Index: 1}}
	if !reflect.DeepEqual(&r.Header, old) || !slices.Equal(old.Scenarios[1].Estimators, want) || old.Differences(&header) != nil || header.Differences(old) != nil {
		t.Errorf("the header is %+v", r.Header)
	}
	if !slices.Equal(got[0].Values, []float64{-1, 2, 9, 3, 4}) || r.Goal.Warnings != nil || !r.Goal.Reached() {
		t.Errorf("got %+v and %+v", got[0], r.Goal)
	}
}

func TestEstimatorIndexesAreChecked(t *testing.T) {
	for i, e := range []Estimator{{Kind: Ratio, Index: 4}, {}, {Kind: Percentile, Index: 1, P: 0.5}, {Kind: Deviation}, {Kind: Unfinished, Index: 3}} {
		invalid := header
		invalid.Scenarios = slices.Clone(header.Scenarios)
		invalid.Scenarios[1].Estimators = slices.Replace(slices.Clone(header.Scenarios[1].Estimators), i, i+1, e)
		if _, _, err := read(invalid.encode()); err == nil || !strings.Contains(err.Error(), "damaged in its header") {
			t.Errorf("%+v: got %v", e, err)
		}
	}
}

func TestTruncationKeepsTheBlocksBeforeIt(t *testing.T) {
	file, ends := sampleFile()
	for size := range file {
		whole, exact := slices.BinarySearch(ends, size)
		if exact {
			whole++
		}
		if whole == 0 {
			if _, _, err := read(file[:size]); !errors.Is(err, errNoHeader) {
				t.Fatalf("%d bytes: got %v", size, err)
			}
			continue
		}
		for _, garbage := range [][]byte{nil, make([]byte, 200), bytes.Repeat([]byte("Rubbish"), 30)} {
			r, got, err := read(slices.Concat(file[:size], garbage))
			if err != nil || !same(got, records[:whole-1]) || r.Goal.Reached() || r.Torn != (!exact || garbage != nil) || r.offset != int64(ends[whole-1]) {
				t.Fatalf("%d bytes and %d of garbage: got %d records and %v", size, len(garbage), len(got), err)
			}
		}
	}
}

func TestNoFlippedBitIsAccepted(t *testing.T) {
	file, ends := sampleFile()
	for bit := range 8 * len(file) {
		if testing.Short() && bit%9 != 0 {
			continue
		}
		changed := slices.Clone(file)
		changed[bit/8] ^= 1 << (bit % 8)
		r, got, err := read(changed)
		if last := bit/8 >= ends[len(ends)-2]; last != (err == nil) || last && (!r.Torn || r.Goal.Reached()) || !same(got, records[:len(got)]) {
			t.Fatalf("byte %d: got %d records and %v", bit/8, len(got), err)
		}
	}
}

func TestRejectedFiles(t *testing.T) {
	file, ends := sampleFile()
	later := slices.Clone(file)
	later[len(signature)] = 3
	for _, c := range []struct {
		file []byte
		want string
	}{
		{[]byte("[run]\nhorizon = 480\n"), "is no result file"},
		{later, "has format 3, and this Lockstep knows only formats 1 and 2"},
		{slices.Concat(file, file), "is damaged in the block"},
		{slices.Concat(file[:ends[0]], file[ends[1]:]), "is damaged in the block"},
		{fileOfBodies(header.body(), slices.Repeat(records[0].append(nil, &header), 2), finished.body(Format2)), "is damaged in the block"},
		{fileOfBodies(new(Header).body(), nil, nil), "is damaged in its header"},
	} {
		if _, _, err := read(c.file); err == nil || !strings.Contains(err.Error(), c.want) || errors.Is(err, ErrStorage) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

// fileOfBodies returns a file of three blocks with the given bodies, valid or not, and correct checksums.
func fileOfBodies(header, records, goal []byte) []byte {
	var c chainSum
	file := c.appendBlock(Format2.preamble(), headerBlock, header)
	return c.appendBlock(c.appendBlock(file, recordsBlock, records), goalBlock, goal)
}

// checkRewritten checks that, if file is accepted, its contents survive being written and read again.
func checkRewritten(t *testing.T, file []byte) {
	r, got, err := read(file)
	if errors.Is(err, ErrStorage) {
		t.Fatalf("memory cannot fail, but got %v", err)
	} else if err != nil {
		return
	}
	var body []byte
	rewritten := r.Header
	rewritten.Format = Format2
	for _, record := range got {
		body = record.append(body, &rewritten)
	}
	second, again, err := read(fileOfBodies(rewritten.body(), body, finished.body(Format2)))
	if err != nil || second.Header.Differences(&r.Header) != nil || !same(again, got) {
		t.Fatalf("%v with %v has come back as %v, %v", r.Header, got, again, err)
	}
}

func FuzzFile(f *testing.F) {
	file, ends := sampleFile()
	for _, end := range ends {
		f.Add(file[:end])
		f.Add(file[:end-5])
	}
	f.Fuzz(checkRewritten)
}

// FuzzBodies gets past the checksums, which stop nearly all that FuzzFile tries.
func FuzzBodies(f *testing.F) {
	for _, r := range records {
		f.Add(header.body(), r.append(nil, &header), finished.body(Format2))
		f.Add(header.body(), append(r.append(nil, &header), bytes.Repeat([]byte{0xff}, 11)...), []byte{0})
	}
	f.Fuzz(func(t *testing.T, header, records, goal []byte) {
		checkRewritten(t, fileOfBodies(header, records, goal))
	})
}
