// Package resultfile reads and writes the files in which runs save their
// replications. docs/result-file.md specifies the bytes.
//
// A file is a signature, the number of its format, and then blocks: a [Header], and
// after it any sequence of a [Goal] or some [Record]s. It only ever grows at its end,
// so a process or a machine that dies leaves at worst a torn tail.
package resultfile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
)

const (
	// The first byte is no text, and the line ending shows a transfer that has changed such.
	signature = "\x89lockstep\r\n\x1a"
	startSize = len(signature) + 4
)

// A Format is a version of the file's bytes. A file keeps the one that it was begun in.
type Format uint32

// The formats.
const (
	Format1 Format = 1 + iota
	// Format2 adds estimators, extras, batch means and warnings.
	Format2
)

// The kinds of block.
const (
	headerBlock  = 'H'
	goalBlock    = 'G'
	recordsBlock = 'R'
)

const (
	headSize = 1 + 4 + sumSize // the kind, the length of the body, and their checksum
	sumSize  = 4
	mostBody = 1 << 30
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// start returns the first bytes of a file.
func (f Format) start() []byte {
	return binary.LittleEndian.AppendUint32([]byte(signature), uint32(f))
}

// A chain is the checksum of all bodies so far. A block is thus sound only in its own
// place in its own file.
type chain uint32

func (c chain) with(body []byte) chain { return chain(crc32.Update(uint32(c), castagnoli, body)) }

func (c *chain) appendBlock(b []byte, kind byte, body []byte) []byte {
	head := len(b)
	b = binary.LittleEndian.AppendUint32(append(b, kind), uint32(len(body)))
	b = binary.LittleEndian.AppendUint32(b, crc32.Checksum(b[head:], castagnoli))
	*c = c.with(body)
	return binary.LittleEndian.AppendUint32(append(b, body...), uint32(*c))
}

// parseHead reports whether some bytes start a block. A head has a checksum of its
// own, so that a damaged length does not pass for a torn tail.
func parseHead(head []byte) (kind byte, length uint32, ok bool) {
	kind, length = head[0], binary.LittleEndian.Uint32(head[1:])
	return kind, length, (kind == headerBlock || kind == goalBlock || kind == recordsBlock) && length <= mostBody &&
		binary.LittleEndian.Uint32(head[headSize-sumSize:]) == crc32.Checksum(head[:headSize-sumSize], castagnoli)
}

// ErrStorage matches the errors for which the system is to blame, and not the
// file's name or contents.
var ErrStorage = errors.New("the storage has failed")

type storageError struct{ error }

func (e storageError) Unwrap() []error { return []error{e.error, ErrStorage} }

// Is reports whether a path leads to a result file, of any format.
func Is(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // opening a pipe could wait for ever
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // it was only read
	start := make([]byte, len(signature))
	_, err = io.ReadFull(file, start)
	return err == nil && string(start) == signature
}
