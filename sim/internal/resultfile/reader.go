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

// A Reader reads a file, and holds no more of it than a block. Its errors leave the
// file's name to the caller, and read on from it: "… is no result file".
type Reader struct {
	Header Header
	// These are known after a Scan.
	Goal Goal // zero if there is none
	Torn bool // there is something after the last sound block
	lost bool // and it is more than a last block that is cut short

	source io.ReaderAt
	size   int64
	first  cursor // after the header
	cursor        // after the last sound block
	jobs   jobSet
	body   []byte
}

type cursor struct {
	offset int64
	chain  chain
}

var errNoHeader = errors.New("is cut off before the end of its header, and has no results")

// NewReader reads the header of a file of some size.
func NewReader(source io.ReaderAt, size int64) (*Reader, error) {
	r := &Reader{source: source, size: size}
	in, start := r.from(0), make([]byte, min(size, int64(startSize)))
	if _, err := io.ReadFull(in, start); err != nil {
		return nil, unreadable(err)
	}
	switch {
	case !strings.HasPrefix(signature, string(start[:min(len(start), len(signature))])):
		return nil, errors.New("is no result file")
	case len(start) < startSize:
		return nil, errNoHeader
	}
	format := Format(binary.LittleEndian.Uint32(start[len(signature):]))
	if format != Format1 && format != Format2 {
		return nil, fmt.Errorf("has format %d, and this Lockstep knows only formats 1 and 2; use the later release that wrote it", format)
	}
	r.Header.Format, r.offset = format, int64(startSize)
	err := r.block(in, func(kind byte, f *fields) error {
		f.require(kind == headerBlock)
		r.Header.parse(f)
		return nil
	})
	_, damaged := errors.AsType[damage](err)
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

// Scan reads all that follows the header, and lends each record to visit. It may be
// called again. A torn tail is no error.
func (r *Reader) Scan(ctx context.Context, visit func(*Record)) error {
	r.cursor, r.Goal, r.jobs = r.first, Goal{}, jobSet{}
	var record Record
	parse := func(kind byte, f *fields) error {
		if kind == goalBlock {
			r.Goal.parse(f, r.Header.Format)
		}
		for kind == recordsBlock && len(f.rest) > 0 {
			if record.parse(f, &r.Header); f.require(!f.wrong && !r.jobs.has(record.Job)) {
				r.jobs.add(record.Job)
				visit(&record)
			}
		}
		f.require(kind != headerBlock)
		return ctx.Err()
	}
	for in := r.from(r.offset); ; {
		switch err := r.block(in, parse); {
		case errors.Is(err, errEnd), errors.Is(err, errLostWrite):
			r.Torn, r.lost = r.offset < r.size, errors.Is(err, errLostWrite)
			return nil
		case err != nil:
			return err
		}
	}
}

// Count returns how many of the jobs below end the last Scan has found.
func (r *Reader) Count(end int64) int64 { return r.jobs.countBelow(end) }

func (r *Reader) from(offset int64) *bufio.Reader {
	return bufio.NewReader(io.NewSectionReader(r.source, offset, r.size-offset))
}

var errEnd = errors.New("there is no further sound block")

func unreadable(err error) error { return storageError{fmt.Errorf("cannot be read: %w", cause(err))} }

// block has the next block parsed, and moves past it.
func (r *Reader) block(in *bufio.Reader, parse func(kind byte, f *fields) error) error {
	if r.size-r.offset < headSize {
		return errEnd
	}
	var head [headSize]byte
	if _, err := io.ReadFull(in, head[:]); err != nil {
		return unreadable(err)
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
		return unreadable(err)
	}
	f := fields{rest: r.body[:length]}
	chain := r.chain.with(f.rest)
	if uint32(chain) != binary.LittleEndian.Uint32(r.body[length:]) {
		return r.classifyBadBlock()
	}
	if err := parse(kind, &f); err != nil {
		return err
	}
	if f.wrong || len(f.rest) > 0 {
		return damage(r.offset)
	}
	r.cursor = cursor{end, chain}
	return nil
}
