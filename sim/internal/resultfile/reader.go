package resultfile

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A Reader reads a result file, and holds at most one block in memory.
type Reader struct {
	Header Header
	// Scan sets these three fields.
	Goal      Goal // the file's last goal, or zero if it has none
	Torn      bool // there are bytes after the last valid block
	lostWrite bool // those bytes start with a block that fails its checks and may never have been synced, not with one that is cut short

	source io.ReaderAt
	size   int64
	first  cursor // just after the header
	cursor        // just after the last valid block
	jobs   jobSet // the [Record.Job] of each record that the last Scan found
	body   []byte // a buffer
}

// A cursor is a position between two blocks, with the running checksum there.
type cursor struct {
	offset int64
	sum    chainSum
}

var errNoHeader = errors.New("is cut off before the end of its header, and has no results")

// NewReader reads the header of the file in source, which has the given size.
func NewReader(source io.ReaderAt, size int64) (*Reader, error) {
	r := &Reader{source: source, size: size}
	in, start := r.from(0), make([]byte, min(size, int64(preambleSize)))
	if _, err := io.ReadFull(in, start); err != nil {
		return nil, readError(err)
	}
	switch {
	case !strings.HasPrefix(signature, string(start[:min(len(start), len(signature))])):
		return nil, errors.New("is no result file")
	case len(start) < preambleSize:
		return nil, errNoHeader
	}
	format := Format(binary.LittleEndian.Uint32(start[len(signature):]))
	if format != Format1 && format != Format2 {
		return nil, fmt.Errorf("has format %d, and this Lockstep knows only formats 1 and 2; use the later release that wrote it", format)
	}
	r.Header.Format, r.offset = format, int64(preambleSize)
	err := r.readBlock(in, func(kind byte, d *decoder) error {
		d.require(kind == headerBlock)
		r.Header.parse(d)
		return nil
	})
	_, damaged := errors.AsType[damageError](err)
	switch {
	case damaged:
		return nil, errors.New("is damaged in its header; restore it from a copy, or delete it and run again")
	case errors.Is(err, errEnd), errors.Is(err, errLostWrite):
		return nil, errNoHeader
	case err != nil:
		return nil, err
	}
	r.first = r.cursor
	return r, nil
}

// Scan reads all that follows the header, and calls visit for each record. The record is valid only during
// that call. Scan may be called again. A torn tail is not an error.
func (r *Reader) Scan(ctx context.Context, visit func(*Record)) error {
	r.cursor, r.Goal, r.jobs = r.first, Goal{}, jobSet{}
	var record Record
	parse := func(kind byte, d *decoder) error {
		if kind == goalBlock {
			r.Goal.parse(d, r.Header.Format)
		}
		for kind == recordsBlock && len(d.rest) > 0 {
			record.parse(d, &r.Header)
			if d.require(!d.invalid && !r.jobs.has(record.Job)) {
				r.jobs.add(record.Job)
				visit(&record)
			}
		}
		d.require(kind != headerBlock)
		return ctx.Err()
	}
	for in := r.from(r.offset); ; {
		switch err := r.readBlock(in, parse); {
		case errors.Is(err, errEnd), errors.Is(err, errLostWrite):
			r.Torn, r.lostWrite = r.offset < r.size, errors.Is(err, errLostWrite)
			return nil
		case err != nil:
			return err
		}
	}
}

// Count returns the number of records that the last Scan found whose [Record.Job] is less than end.
func (r *Reader) Count(end int64) int64 { return r.jobs.countBelow(end) }

func (r *Reader) from(offset int64) *bufio.Reader {
	return bufio.NewReader(io.NewSectionReader(r.source, offset, r.size-offset))
}

// errEnd means that the file ends before the next block does.
var errEnd = errors.New("there is no further valid block")

func readError(err error) error {
	return storageError{fmt.Errorf("cannot be read: %w", withoutPath(err))}
}

// readBlock reads the next block from in, checks it, calls parse on its body, and advances the cursor. parse
// must consume the whole body.
func (r *Reader) readBlock(in *bufio.Reader, parse func(kind byte, d *decoder) error) error {
	if r.size-r.offset < headSize {
		return errEnd
	}
	var head [headSize]byte
	if _, err := io.ReadFull(in, head[:]); err != nil {
		return readError(err)
	}
	kind, length, ok := parseHead(head[:])
	end := r.offset + headSize + int64(length) + sumSize
	switch {
	case !ok:
		return r.classifyBadBlock()
	case end > r.size:
		return errEnd
	}
	r.body = slices.Grow(r.body[:0], int(length)+sumSize)[:length+sumSize]
	if _, err := io.ReadFull(in, r.body); err != nil {
		return readError(err)
	}
	d := decoder{rest: r.body[:length]}
	sum := r.sum.with(d.rest)
	if uint32(sum) != binary.LittleEndian.Uint32(r.body[length:]) {
		return r.classifyBadBlock()
	}
	if err := parse(kind, &d); err != nil {
		return err
	}
	if d.invalid || len(d.rest) > 0 {
		return damageError(r.offset)
	}
	r.cursor = cursor{end, sum}
	return nil
}
