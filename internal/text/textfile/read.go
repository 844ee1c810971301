// Package textfile reads text as editors and spreadsheets save it: in UTF-8, UTF-16
// or UTF-32, with or without a byte-order mark, and with any kind of line end.
package textfile

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/lockstep/lockstep/internal/system/mem"
)

// An Error is a problem at some line of a text. Its message does not name the file; [In] adds that.
type Error struct {
	Line    int // from 1, or 0 if it concerns the whole text
	Message string
}

func (e *Error) Error() string { return e.Message }

// Errorf returns an [*Error].
func Errorf(line int, format string, args ...any) error {
	return &Error{line, fmt.Sprintf(format, args...)}
}

// In returns err in the form "file:line: message", or without the line if it has none.
func In(file string, err error) error {
	if e, ok := errors.AsType[*Error](err); ok && e.Line > 0 {
		return fmt.Errorf("%s:%d: %w", file, e.Line, err)
	}
	return fmt.Errorf("%s: %w", file, err)
}

// Read returns the bytes of a regular file of at most limitMiB mebibytes. Its errors do not
// name the file.
func Read(path string, limitMiB int) ([]byte, error) {
	data, err := read(path, limitMiB)
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, e.Err
	}
	return data, err
}

func read(path string, limitMiB int) ([]byte, error) {
	maxBytes := int64(limitMiB) << 20
	tooLarge := fmt.Errorf("the file is larger than the limit of %d MiB; use a smaller one", limitMiB)

	// Opening a pipe would wait for its writer, so the type of the file is checked first.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("this is a folder; name a file")
	case !info.Mode().IsRegular():
		return nil, errors.New("this is a pipe or a device; save the text in a file, and name that")
	case info.Size() > maxBytes:
		return nil, tooLarge
	}
	const copies = 8 // the memory needed to read, decode and split a file, as a multiple of its size
	if err := mem.CheckAll(copies * uint64(info.Size())); err != nil {
		return nil, fmt.Errorf("the file does not fit: %w", err)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	data, err := io.ReadAll(io.LimitReader(f, maxBytes+1))
	if int64(len(data)) > maxBytes {
		return nil, tooLarge
	}
	return data, err
}
