// Package resultfile reads and writes the files in which runs save their replications.
// docs/reference/result-file.md specifies the bytes.
//
// A file is a signature, the number of its format, and then blocks. The first block is a [Header], and each
// later one holds a [Goal] or some [Record]s. A block is a head (its kind, its length and their checksum), a
// body, and the body's checksum. A file only ever grows at its end, so a process or a machine that dies leaves
// at worst a torn tail: a last part that was not completely written.
//
// A record holds the results of one job, which is one replication of one scenario: see [Record.Job]. Its values
// are the metrics, and then the extras: further values that the estimates need, such as the weight of a mean.
//
// Start with this file, then reader.go for reading and file.go for writing. recovery.go tells a torn tail from
// damage, and lock.go keeps two runs from writing one file.
//
// The errors omit the file's name, and are worded to follow it, as in "a.lsr" + " is no result file".
package resultfile

import (
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"
	"os"
)

const (
	// signature starts every file. Its first byte is not text, and its line ending reveals a transfer that has
	// converted line endings.
	signature    = "\x89lockstep\r\n\x1a"
	preambleSize = len(signature) + 4 // the signature and the format
)

// A Format is a version of the file format. A file keeps the format in which it was created.
type Format uint32

// The formats.
const (
	Format1 Format = 1 + iota
	// Format2 adds each metric's [Estimator], the [Layout.Extras], batch means and warnings.
	Format2
)

// The kinds of block.
const (
	headerBlock  = 'H'
	goalBlock    = 'G'
	recordsBlock = 'R'
)

const (
	headSize    = 1 + 4 + sumSize // the kind, the length of the body, and their checksum
	sumSize     = 4
	maxBodySize = 1 << 30
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// preamble returns the first bytes of a file of format f.
func (f Format) preamble() []byte {
	return binary.LittleEndian.AppendUint32([]byte(signature), uint32(f))
}

// A chainSum is the running checksum of all bodies so far. Each block ends with it, so a block is valid only
// at its own position in its own file.
type chainSum uint32

// with returns the checksum after body.
func (c chainSum) with(body []byte) chainSum {
	return chainSum(crc32.Update(uint32(c), castagnoli, body))
}

// appendBlock appends a whole block to b, and updates c.
func (c *chainSum) appendBlock(b []byte, kind byte, body []byte) []byte {
	head := len(b)
	b = binary.LittleEndian.AppendUint32(append(b, kind), uint32(len(body)))
	b = binary.LittleEndian.AppendUint32(b, crc32.Checksum(b[head:], castagnoli))
	*c = c.with(body)
	return binary.LittleEndian.AppendUint32(append(b, body...), uint32(*c))
}

// parseHead parses the headSize bytes of head, and reports whether they are the valid head of a block. A head
// has a checksum of its own, so that a damaged length is not mistaken for a torn tail.
func parseHead(head []byte) (kind byte, length uint32, ok bool) {
	kind, length = head[0], binary.LittleEndian.Uint32(head[1:])
	return kind, length, (kind == headerBlock || kind == goalBlock || kind == recordsBlock) && length <= maxBodySize &&
		binary.LittleEndian.Uint32(head[headSize-sumSize:]) == crc32.Checksum(head[:headSize-sumSize], castagnoli)
}

// ErrStorage matches the errors that are caused by the operating system or the disk, and not by the file's
// name or contents.
var ErrStorage = errors.New("the storage has failed")

// A storageError wraps an error so that it also matches ErrStorage.
type storageError struct{ error }

func (e storageError) Unwrap() []error { return []error{e.error, ErrStorage} }

// IsResultFile reports whether the file at path is a result file, of any format.
func IsResultFile(path string) bool {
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
